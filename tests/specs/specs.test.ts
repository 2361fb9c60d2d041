import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { formatPlace } from "../../tools/errors.js";
import { packagePath } from "../../tools/root.js";
import { runSpec } from "../../tools/spec/index.js";

const folder = packagePath("tests", "specs");

for (const name of readdirSync(folder).filter((file) => file.endsWith(".spec.ts"))) {
  test(name, async (t) => {
    for (const { name: title, failure } of await runSpec(`${folder}/${name}`)) {
      await t.test(title, () => {
        if (failure) assert.fail(`${formatPlace(failure.place)}: ${failure.reason}`);
      });
    }
  });
}
