import assert from "node:assert/strict";
import { relative } from "node:path";
import { test } from "node:test";
import { simulate } from "../../tools/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { packagePath } from "../../tools/root.js";
import { findScenarios } from "../../tools/scenario/find.js";

/** It is long, and tests/keyboard runs it under both keyboard policies. */
const OFFICE_DAY = packagePath("scenarios", "keyboard", "office-day.scenario");

for (const file of findScenarios(packagePath("scenarios"))) {
  if (file === OFFICE_DAY) continue;
  test(relative(packagePath(), file), async () => {
    const result = await simulate(file);
    assert.ok(result.passed, formatFailures(result));
    assert.ok(result.expectations > 0, "a shipped scenario must expect something");
  });
}
