import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { simulate } from "../../tools/index.js";
import { packagePath } from "../../tools/root.js";

export const PUPPET = packagePath("tests", "shim", "puppet.ts");

export const ACTS = /enum Act \{([^}]*)\}/.exec(readFileSync(PUPPET, "utf8"))![1].match(/\w+/g)!;

/** Runs the steps with the puppet told to do `act`, and asserts every expectation among them. */
export async function play(act: string, steps: string) {
  assert.ok(ACTS.includes(act), `the puppet cannot ${act}`);
  const text = `board xiao-c6-pulser\n0s set act ${ACTS.indexOf(act)}\n${steps}`;
  const result = await simulate({ text }, { policy: PUPPET });
  assert.deepEqual(result.failures, []);
  assert.deepEqual(result.refusals, []);
  return result;
}
