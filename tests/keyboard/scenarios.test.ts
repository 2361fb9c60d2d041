/** keyboard-eco on the scenarios of keyboard, and the charge that it saves. */
import assert from "node:assert/strict";
import { basename } from "node:path";
import { test } from "node:test";
import { simulate } from "../../tools/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { packagePath } from "../../tools/root.js";
import { findScenarios } from "../../tools/scenario/find.js";

/** They expect a scan interval, or what only a stick and a receiver that never rest can give. */
const NOT_FOR_ECO = [
  "cascade",
  "debounce",
  "every-scanner-wakes",
  "feedback",
  "steady-stick",
  "stick-noise",
];

async function passes(scenario: Parameters<typeof simulate>[0], policy: string) {
  const result = await simulate(scenario, { policy });
  assert.ok(result.passed, formatFailures(result));
  return result;
}

for (const file of findScenarios(packagePath("scenarios", "keyboard"))) {
  const name = basename(file, ".scenario");
  if (NOT_FOR_ECO.includes(name) || name === "office-day") continue;
  test(`keyboard-eco: ${name}`, async () => void (await passes(file, "keyboard-eco")));
}

test("keyboard-eco loses no key of the office day, and lasts over 24 times as long", async (t) => {
  const day = packagePath("scenarios", "keyboard", "office-day.scenario");
  const plain = await passes(day, "keyboard");
  const eco = await passes(day, "keyboard-eco");
  assert.deepEqual([plain.expectations, eco.expectations], [2, 2]);
  const times = plain.average_ma / eco.average_ma;
  t.diagnostic(`modelled: ${times.toFixed(1)} times`);
  assert.ok(times > 24, `${times}`);
});
