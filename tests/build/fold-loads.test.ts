// A load becomes a constant only if nothing can write what it reads.
import assert from "node:assert/strict";
import { test } from "node:test";
import binaryen from "binaryen";
import fc from "fast-check";
import { readModule } from "../../tools/build/wasm/module.js";
import { build } from "../../tools/index.js";
import { assemble, saveModule } from "./authoring.js";

const LOADS = ["load", "load8_s", "load8_u", "load16_s", "load16_u"];
const STORES = ["store", "store8", "store16"];

function moduleOf(steps: string[]): Uint8Array {
  return assemble(`
    (import "catnap" "kept_store" (func $tell (param i32 i32)))
    (import "catnap" "radio_read" (func $read (param i32 i32) (result i32)))
    (memory $0 1)
    (data (i32.const 0) "${Array.from({ length: 24 }, (_, i) => `\\${(0x75 + i * 5).toString(16)}`).join("")}")
    (func (export "start") (param i32))
    (func (export "onEvent") (param $e i32) ${steps.join(" ")})`);
}

const tell = (value: string) => `(call $tell (i32.const 0) ${value})`;

function loadsIn(module: Uint8Array): number {
  const code = readModule(module).functions.flatMap((func) => func.code);
  return code.filter(({ op }) => op >= 0x28 && op <= 0x35).length;
}

/** What it tells over three events. The module is given the memory that it would not export. */
function told(bytes: Uint8Array): number[] {
  const module = binaryen.readBinary(bytes);
  module.addMemoryExport("0", "ram");
  const values: number[] = [];
  const catnap = {
    kept_store: (_: number, value: number) => values.push(value),
    radio_read: (at: number, length: number) =>
      new Uint8Array(exports.ram.buffer).fill(9, at, at + length).length,
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module.emitBinary()), {
    catnap,
  });
  module.dispose();
  for (const event of [3, 6, 13]) exports.onEvent(event);
  return values;
}

test("what nothing writes is folded, and its neighbour is not", async () => {
  const steps = [
    tell("(i32.load (i32.const 0))"),
    tell("(i32.load offset=1 (i32.const 0))"),
    "(i32.store8 (i32.const 4) (local.get $e))",
  ];
  assert.equal(loadsIn((await build(saveModule(moduleOf(steps)))).module), 1);
});

test("a load past the policy's memory stays, so that it traps", async () => {
  const steps = [tell("(i32.load (i32.const 4093))")];
  assert.equal(loadsIn((await build(saveModule(moduleOf(steps)))).module), 1);
});

test("random loads, stores and frames give what they gave before the build", async () => {
  const address = fc.oneof(
    { weight: 12, arbitrary: fc.nat(16).map((at) => `(i32.const ${at})`) },
    { weight: 1, arbitrary: fc.constant("(local.get $e)") },
  );
  const access = (ops: string[]) =>
    fc
      .tuple(fc.constantFrom(...ops), fc.nat(4), address)
      .map(([op, offset, at]) => `i32.${op} offset=${offset} ${at}`);
  const step = fc.oneof(
    { weight: 6, arbitrary: access(LOADS).map((load) => tell(`(${load})`)) },
    { weight: 2, arbitrary: access(STORES).map((store) => `(${store} (local.get $e))`) },
    {
      weight: 1,
      arbitrary: fc.tuple(address, address).map((to) => `(drop (call $read ${to.join(" ")}))`),
    },
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 6 }), async (steps) => {
    const bytes = moduleOf(steps);
    const image = await build(saveModule(bytes));
    assert.deepEqual(told(image.module), told(bytes));
  });
  await fc.assert(property, { numRuns: 60, seed: 13 });
});
