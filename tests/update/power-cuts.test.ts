/** To replay the cut that a failure names, run this file with CUT="install 2:first-half 0:some-bits". */
import assert from "node:assert/strict";
import { test } from "node:test";
import { CHANGES, cutEverywhere } from "./cuts.js";

const only = process.env.CUT;

if (only) {
  test(`the power cut ${only}`, async () => {
    const [name, ...tears] = only.split(" ");
    assert.ok(name in CHANGES, `the changes are ${Object.keys(CHANGES).join(", ")}`);
    assert.equal(
      (await cutEverywhere(name, only)).cuts,
      tears.length || -1,
      "there is no such cut",
    );
  });
} else {
  for (const name of Object.keys(CHANGES)) {
    test(`a power cut anywhere in ${name} leaves a whole policy and its settings`, async (t) => {
      const { cuts, operations } = await cutEverywhere(name);
      assert.ok(cuts > operations.length);
      t.diagnostic(`${cuts} cuts in: ${operations.join(", ")}`);
    });
  }

  test("a cut is replayed alone by its name", async () => {
    assert.equal((await cutEverywhere("install", "install 2:first-half 0:some-bits")).cuts, 2);
  });
}
