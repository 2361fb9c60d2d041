/** Where the fixtures are. README.md says what each one is. */
import assert from "node:assert/strict";
import type { SimResult } from "../../tools/index.js";
import { packagePath } from "../../tools/root.js";

export const fixture = (...parts: string[]) =>
  packagePath("tests", "release", "fixtures", ...parts);

export const image = (name: string) => fixture("images", `${name}.catnap`);

/** A scenario passes in spite of a fault or a refused step, so those are checked too. */
export function assertCleanRun({ failures, refusals, faults, expectations }: SimResult) {
  assert.deepEqual({ failures, refusals, faults }, { failures: [], refusals: [], faults: 0 });
  assert.ok(expectations > 0);
}
