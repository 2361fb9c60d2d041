/** What the shim and the build assume of wasm3. The system tests run this on upstream's too. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { MAX_NESTING } from "../../tools/build/bounds.js";
import { loadPolicy } from "../../tools/build/index.js";
import { SECOND } from "../../tools/text/units.js";
import { assemble } from "../build/authoring.js";
import { boot, variant } from "../update/bench.js";

const tower = await loadPolicy("tower");

/** Boots a module as it is, without the build's checks and optimiser. Returns the last fault. */
async function faultOf(fields: string, body: string) {
  const module = assemble(`${fields}
    (func (export "start") (param i32) ${body}) (func (export "onEvent") (param i32))`);
  const policy = variant(tower, "raw", { module, memoryBytes: 64, valueStackBytes: 1024 });
  const bench = await boot("xiao-c6-tower", { policy });
  bench.world.runFor(SECOND);
  assert.deepEqual(bench.device.violations, []);
  return bench.status().lastFault;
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
