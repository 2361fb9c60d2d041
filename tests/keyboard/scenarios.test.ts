/** keyboard-eco on the scenarios of keyboard, and the charge that it saves. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { basename } from "node:path";
import { test } from "node:test";
import { simulate } from "../../tools/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { packagePath } from "../../tools/root.js";
import { findScenarios } from "../../tools/scenario/find.js";
import { CATNAP } from "../catnap.js";

/** They expect a scan interval, or what only a stick and a receiver that never rest can give. */
const NOT_FOR_ECO = [
  "cascade",
  "debounce",
  "every-scanner-wakes",
  "feedback",
  "steady-stick",
  "stick-noise",
];

for (const file of findScenarios(packagePath("scenarios", "keyboard"))) {
  const name = basename(file, ".scenario");
  if (NOT_FOR_ECO.includes(name) || name === "office-day") continue;
  test(`keyboard-eco: ${name}`, async () => {
    const result = await simulate(file, { policy: "keyboard-eco" });
    assert.ok(result.passed, formatFailures(result));
  });
}

/** By the command, whose compiled simulator is the quicker. A failed expectation throws. */
function officeDay(policy: string) {
  const day = packagePath("scenarios", "keyboard", "office-day.scenario");
  const args = [...CATNAP, "sim", day, "--policy", policy, "--json"];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe" }));
}

test("neither keyboard loses a key of the office day, and eco lasts over 23 times as long", (t) => {
  const [plain, eco] = ["keyboard", "keyboard-eco"].map(officeDay);
  assert.deepEqual([plain.passed, eco.passed], [true, true]);
  assert.deepEqual([plain.expectations, eco.expectations], [2, 2]);
  const times = plain.average_ma / eco.average_ma;
  t.diagnostic(`modelled: ${times.toFixed(1)} times`);
  assert.ok(times > 23, `${times}`);
});
