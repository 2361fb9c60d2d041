/** Modules with no fuel, given to the firmware without the tools' checks. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import * as ask from "../../tools/link/operations.js";
import { WIRED } from "../../tools/link/simulated.js";
import { SECOND } from "../../tools/text/units.js";
import { assemble, MULTIPLYING_CALLS } from "../build/authoring.js";
import { boot, OWNER, variant } from "../update/bench.js";

const BODIES = {
  "a loop": "(loop $again (br $again))",
  "a loop with a condition": "(loop $again (br_if $again (i32.const 1)))",
  "calls that multiply": "(call $f20)",
};

for (const [name, body] of Object.entries(BODIES)) {
  test(`the watchdog ends ${name}, and the policy before comes back`, async () => {
    const module = assemble(`${MULTIPLYING_CALLS}
      (func (export "start") (param i32) ${body}) (func (export "onEvent") (param i32))`);
    const { bytes } = variant(await loadPolicy("tower"), "stuck", {
      module,
      valueStackBytes: 1024,
    });
    const bench = await boot("xiao-c6-tower");
    bench.link.start(WIRED, ask.push(bytes, OWNER), () => undefined);
    bench.world.runFor(10 * SECOND);
    assert.deepEqual(
      bench.device.violations.map(({ rule, message }) => [rule, message]),
      [["task-watchdog", "a call into the policy does not return"]],
    );
    assert.equal(bench.status().policy, "tower");
  });
}
