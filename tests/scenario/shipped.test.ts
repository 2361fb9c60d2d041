import assert from "node:assert/strict";
import { relative } from "node:path";
import { test } from "node:test";
import { simulate } from "../../tools/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { packagePath } from "../../tools/root.js";
import { findScenarios } from "../../tools/scenario/find.js";

for (const file of findScenarios(packagePath("scenarios"))) {
  test(relative(packagePath(), file), async () => {
    const result = await simulate(file);
    assert.ok(result.passed, formatFailures(result));
    assert.ok(result.expectations > 0, "a shipped scenario must expect something");
  });
}
