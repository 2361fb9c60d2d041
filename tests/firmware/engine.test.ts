/** What the shim and the build assume of wasm3. The system tests run this on upstream's too. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { MAX_NESTING } from "../../tools/build/bounds.js";
import { loadPolicy } from "../../tools/build/index.js";
import { SECOND } from "../../tools/text/units.js";
import { assemble } from "../build/authoring.js";
import { boot, variant } from "../update/bench.js";

const tower = await loadPolicy("tower");

/** Boots a module as it is, without the build's checks and optimiser. */
async function bootModule(fields: string, body: string) {
  const module = assemble(`${fields}
    (func (export "start") (param i32) ${body}) (func (export "onEvent") (param i32))`);
  const policy = variant(tower, "raw", { module, memoryBytes: 64, valueStackBytes: 1024 });
  const bench = await boot("xiao-c6-tower", { policy });
  bench.world.runFor(SECOND);
  assert.deepEqual(bench.device.violations, []);
  return bench;
}

async function faultOf(fields: string, body: string) {
  return (await bootModule(fields, body)).status().lastFault;
}

test("the most deeply nested function that the build allows loads", async () => {
  const open = "(if (local.get 0) (then (nop)) (else ";
  const body = `${open.repeat(MAX_NESTING)}(nop)${"))".repeat(MAX_NESTING)}`;
  assert.equal(await faultOf("", body), "");
});

test("memory ends where the image says, and cannot grow", async () => {
  const store = (address: number) => `(i32.store (i32.const ${address}) (i32.const 1))`;
  const grow = "(if (i32.ne (memory.grow (i32.const 1)) (i32.const -1)) (then (unreachable)))";
  assert.equal(await faultOf("(memory 1)", store(60) + grow + store(60)), "");
  assert.match(await faultOf("(memory 1)", grow + store(61)), /out of bounds/);
});

test("recursion by return_call is stopped, or is not understood", async () => {
  const fault = await faultOf("(func $again (return_call $again))", "(call $again)");
  assert.match(fault, /stack overflow|opcode|no operation/);
});

test("the check can read a policy's globals, and both halves of a wide one", async () => {
  const globalsWith = async (wide: string) => {
    const fields = "(global $a (mut i32) (i32.const 0)) (global $b (mut i64) (i64.const 0))";
    const body = `(global.set $a (i32.const 123456)) (global.set $b (i64.const ${wide}))`;
    const { exports, words } = (await bootModule(fields, body)).device.chip.firmware;
    const view = words.subarray(exports.inspect_policy() >> 2);
    return [...view.subarray(view.indexOf(123456)).subarray(0, 2)];
  };
  assert.deepEqual(await globalsWith("7"), [123456, 7]);
  assert.notEqual((await globalsWith("0x100000007"))[1], 7);
});
