/** A policy, a spec, a board and properties that were written for the release still work. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { check, simulate } from "../../tools/index.js";
import { runSpec } from "../../tools/spec/index.js";
import { assertCleanRun, fixture, image } from "./fixtures.js";

const file = (name: string) => fixture("every-name", name);

test("the policy uses every name that the release's SDK exports", () => {
  const lists = readFileSync(file("index.ts.txt"), "utf8").matchAll(/^export \{ (.+) \}/gm);
  const names = [...lists].flatMap(([, list]) => list.split(", "));
  const code = readFileSync(file("every-name.ts"), "utf8").replace(/^import .*|\/[/*].*/gm, "");
  const unused = names.filter((name) => !new RegExp(`(?<!\\.)\\b${name}\\b`).test(code));
  assert.equal(names.length, 37);
  assert.deepEqual(unused, []);
});

for (const [builder, policy] of Object.entries({
  "today's compiler": file("every-name.ts"),
  "the release": image("every-name"),
})) {
  test(`the policy passes its scenario, as built by ${builder}`, async () => {
    assertCleanRun(await simulate(file("every-name.scenario"), { policy }));
  });
}

test("the policy passes its spec, which uses every member of Device", async () => {
  const results = await runSpec(file("every-name.spec.ts"));
  const failed = results.filter(({ failure }) => failure);
  assert.equal(results.length, 5);
  assert.deepEqual(failed, []);
});

test("the policy has the properties in its .check file", async () => {
  const { failure } = await check(file("every-name.ts"), { board: file("board.json"), depth: 1 });
  assert.equal(failure, null);
});
