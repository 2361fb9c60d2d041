/** Upstream wasm3 is built with its validator on. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { fetchUpstreamWasm3 } from "../../scripts/upstream-wasm3.js";
import { loadPolicy } from "../../tools/build/index.js";
import { assemble, ENTRIES } from "../build/authoring.js";
import { boot, variant } from "../update/bench.js";

process.env.CATNAP_WASM3_DIR = fetchUpstreamWasm3();

async function push(expression: string) {
  const module = assemble(`(memory 1) (func (drop ${expression})) ${ENTRIES}`);
  const image = variant(await loadPolicy("tower"), "raw", { module });
  return (await boot("xiao-c6-tower")).push(image);
}

// wasm3's compiler takes both of the wrong ones. Only the validator refuses them.
for (const [fault, right, wrong, reason] of [
  ["a wrong type", "(i32.eqz (i32.const 0))", "(i32.eqz (i64.const 0))", /incorrect type/],
  [
    "a wrong alignment",
    "(i32.load align=4 (i32.const 0))",
    "(i32.load align=8 (i32.const 0))",
    /alignment/,
  ],
] as const) {
  test(`a signed module with ${fault} is refused`, async () => {
    assert.equal((await push(right)).policy, "raw");
    await assert.rejects(push(wrong), reason);
  });
}
