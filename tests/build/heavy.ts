import { saveModule } from "./authoring.js";

/** A small policy for which wasm3 needs much heap: each function costs far more than its bytes. */
export function heavyPolicy(functions: number): string {
  const each = (text: (i: number) => string): string =>
    Array.from({ length: functions }, (_, i) => text(i)).join(" ");
  const body = (i: number): string =>
    [0, 1, 2, 3].map((n) => `(call $store (i32.const ${n}) (i32.const ${4 * i + n}))`).join(" ");
  const calls = each((i) => `(call $f${i})`);
  return saveModule(`(import "catnap" "kept_store" (func $store (param i32 i32)))
    ${each((i) => `(func $f${i} ${body(i)} ${body(i + 1)})`)}
    (func (export "start") (param i32) (if (i32.eq (local.get 0) (i32.const 99)) (then ${calls})))
    (func (export "onEvent") (param i32) (if (i32.eq (local.get 0) (i32.const 98)) (then ${calls})))`);
}
