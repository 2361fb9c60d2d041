import assert from "node:assert/strict";
import { test } from "node:test";
import { checkPolicy } from "../../tools/check/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { readSources } from "../../tools/firmware/sources.js";
import { packagePath } from "../../tools/root.js";
import { fixture, PULSER } from "./bench.js";

/** Spells every word backwards in each string that has a space. `%s` and the like stay. */
function reword(source: string): string {
  const backwards = (text: string) =>
    text.replace(/(?<![%\\\w])[a-z]{2,}/g, (word) => [...word].reverse().join(""));
  return source.replace(/"[^"\n]*"/g, (text) => (text.includes(" ") ? backwards(text) : text));
}

const patches = [...readSources()]
  .filter(
    ([file, text]) => /^host-c\/catnap\/.*\.c$/.test(file) && /catnap_(trace|fault)/.test(text),
  )
  .map(([file, text]) => ({ file, find: text, replace: reword(text) }));
const firmware = await buildFirmware("esp32c6", { patches });

const CASES = [
  [packagePath("tests/policies/both-sides-on.wat"), "no-guard"],
  [packagePath("tests/policies/motor-left-on.wat"), "no-guard"],
  [packagePath("tests/policies/no-wake-source.wat"), "no-guard"],
  [packagePath("tests/policies/timer-storm.wat"), "no-fault"],
  [fixture("traps-on-a-tie.wat"), "no-fault"],
];

for (const [file, property] of CASES) {
  test(`${file.split(/[\\/]/).at(-1)} fails in the same way when the firmware is reworded`, async () => {
    const { failure: usual } = await checkPolicy(file, { board: PULSER });
    const { failure } = await checkPolicy(file, { board: PULSER, firmware });
    assert.deepEqual([failure?.property, failure?.events], [property, usual?.events]);
    assert.notEqual(failure?.scenario, usual?.scenario, "the log line was not reworded");
  });
}

test("the pulser passes the same search when the firmware is reworded", async () => {
  const result = await checkPolicy("pulser", { depth: 2, firmware });
  assert.ok(result.passed);
  assert.deepEqual(result, await checkPolicy("pulser", { depth: 2 }));
});
