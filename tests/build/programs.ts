/** Random policies in WebAssembly text. Each logs what it computes, ten times a second. */

/** A whole number from 0 to `limit` - 1. */
type Below = (limit: number) => number;

const BINARY = "add sub mul and or xor shl shr_u shr_s rotl eq ne lt_s lt_u ge_s".split(" ");
const UNARY = "eqz clz ctz popcnt extend8_s extend16_s".split(" ");
const LOCALS = ["$a", "$b", "$c", "$d"];

/** One function's body. It may call those numbered below `callees`. */
class Writer {
  private labels = 0;

  constructor(
    private readonly below: Below,
    private readonly callees: number,
  ) {}

  private pick<T>(choices: T[]): T {
    return choices[this.below(choices.length)];
  }

  private leaf(): string {
    return this.pick([
      () => `(i32.const ${this.below(2 ** this.below(31))})`,
      () => `(local.get ${this.pick(LOCALS)})`,
      () => `(local.get ${this.pick(LOCALS)})`,
      () => "(global.get $x)",
    ])();
  }

  value(depth: number): string {
    if (depth <= 0) return this.leaf();
    const v = () => this.value(depth - 1 - this.below(2));
    const test = () => `(i32.and ${v()} (i32.const 2))`;
    const address = () => `(i32.and ${v()} (i32.const 63))`;
    const wide = () => `(i64.extend_i32_s ${v()})`;
    const label = `$v${this.labels++}`;
    return this.pick([
      () => `(i32.${this.pick(BINARY)} ${v()} ${v()})`,
      () => `(i32.${this.pick(["add", "xor", "sub"])} ${v()} ${v()})`,
      () => `(i32.${this.pick(["div_u", "rem_u"])} ${v()} (i32.or ${v()} (i32.const 1)))`,
      () => `(i32.${this.pick(UNARY)} ${v()})`,
      () => `(select ${v()} ${v()} ${test()})`,
      () => `(if (result i32) ${test()} (then ${v()}) (else ${this.steps(depth - 1)} ${v()}))`,
      () => `(block ${label} (result i32) (drop (br_if ${label} ${v()} ${test()})) ${v()})`,
      () => `(local.tee ${this.pick(LOCALS)} ${v()})`,
      () => `(i32.${this.pick(["load", "load8_s", "load16_u"])} ${address()})`,
      () => `(i32.wrap_i64 (i64.shr_u (i64.mul ${wide()} ${wide()}) (i64.const 20)))`,
      () => `(i32.add ${v()} (call $kept (i32.const 0)))`,
      () => (this.callees ? `(call $f${this.below(this.callees)} ${v()} ${v()})` : v()),
    ])();
  }

  steps(depth: number): string {
    return Array.from({ length: 1 + this.below(3) }, () => this.step(depth)).join(" ");
  }

  private step(depth: number): string {
    const v = () => this.value(depth);
    const test = () => `(i32.and ${v()} (i32.const 1))`;
    const inner = () => this.steps(depth - 1);
    const [one, two, three] = [0, 1, 2].map(() => `$s${this.labels++}`);
    const simple = [
      () => `(local.set ${this.pick(LOCALS)} ${v()})`,
      () => `(global.set $x (i32.add (global.get $x) ${v()}))`,
      () => `(i32.${this.pick(["store", "store8"])} (i32.and ${v()} (i32.const 63)) ${v()})`,
    ];
    const turn = `(global.set $turns (i32.sub (global.get $turns) (i32.const 1)))`;
    const again = `(i32.gt_s (global.get $turns) (i32.const 0))`;
    const nested = [
      () => `(if ${test()} (then ${inner()}))`,
      () => `(if ${test()} (then ${inner()}) (else ${inner()}))`,
      () => `(if ${test()} (then (return ${v()})))`,
      () => `(block ${one} ${inner()} (br_if ${one} ${test()}) ${inner()})`,
      () => `(loop ${one} ${this.pick(simple)()} ${turn} (br_if ${one} ${again}))`,
      () => `(block ${one} (block ${two} (block ${three}
        (br_table ${three} ${two} ${one} (i32.and ${v()} (i32.const 3)))) ${inner()}) ${inner()})`,
    ];
    return this.pick(depth > 0 ? [...simple, ...nested] : simple)();
  }
}

export function randomProgram(below: Below): string {
  const functions = Array.from({ length: 1 + below(3) }, (_, index) => {
    const writer = new Writer(below, index);
    const depth = 1 + below(3);
    return `(func $f${index} (param $a i32) (param $b i32) (result i32) (local $c i32) (local $d i32)
      (local.set $c (i32.load (i32.const 0))) (local.set $d (i32.add (local.get $a) (local.get $b)))
      ${writer.steps(depth)}
      (i32.add ${writer.value(depth)} (i32.xor (local.get $c) (local.get $d))))`;
  });
  return `(import "catnap" "declare_timer" (func $declare (result i32)))
    (import "catnap" "timer_start" (func $start (param i32 i32)))
    (import "catnap" "kept_load" (func $kept (param i32) (result i32)))
    (import "catnap" "log" (func $log (param i32 i32 i32)))
    (memory 1) (data (i32.const 100) "{\\00}\\00")
    (global $x (mut i32) (i32.const 1)) (global $turns (mut i32) (i32.const 0))
    ${functions.join("\n")}
    (func (export "declare") (drop (call $declare)))
    (func (export "start") (param i32) (call $start (i32.const 0) (i32.const 100)))
    (func (export "onEvent") (param i32)
      (if (i32.ne (local.get 0) (i32.const 1)) (then (return)))
      (global.set $turns (i32.and (i32.shr_u (global.get $x) (i32.const 20)) (i32.const 3)))
      (global.set $x (i32.add (i32.mul (global.get $x) (i32.const 1664525)) (i32.const 12345)))
      (call $log (i32.const 100) (i32.const 2)
        (call $f${functions.length - 1} (i32.shr_u (global.get $x) (i32.const 9)) (global.get $x)))
      (call $start (i32.const 0) (i32.const 100)))`;
}
