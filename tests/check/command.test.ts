import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { saveScenario } from "../../tools/check/counterexample.js";
import { Exploration } from "../../tools/check/explore.js";
import { checkPolicy } from "../../tools/check/index.js";
import { passesFor } from "../../tools/check/passes.js";
import { formatCoverage, formatSummary } from "../../tools/check/report.js";
import { resultOf } from "../../tools/check/result.js";
import { loadSubject } from "../../tools/check/subject.js";
import { CATNAP } from "../catnap.js";
import { assertCaught, fixture, newFolder, PULSER, written } from "./bench.js";

const TOGGLE = fixture("toggle.ts");

function catnap(cwd: string, ...args: string[]) {
  return spawnSync(process.execPath, [...CATNAP, ...args], {
    cwd,
    encoding: "utf8",
  });
}

test("a failure is saved as a scenario that `catnap sim` fails", async () => {
  const folder = newFolder();
  written("wrong one.catnap", (await loadPolicy(fixture("traps-on-a-tie.wat"))).bytes, folder);
  const checked = catnap(folder, "check", "wrong one.catnap", "--board", PULSER);
  assert.equal(checked.status, 1);
  const [, file] = /Replay it with: catnap sim (.*)/.exec(checked.stdout) ?? [];
  assert.match(readFileSync(join(folder, file), "utf8"), /^# The host stopped the policy at /);
  assert.equal(catnap(folder, "sim", file).status, 1);
});

test("--json prints one object, and a pass writes no file", () => {
  const folder = newFolder();
  const { status, stdout } = catnap(folder, "check", "tower", "--json", "--depth", "7");
  const { passed, depth, states, exhausted } = JSON.parse(stdout);
  assert.deepEqual([status, passed, depth, exhausted], [0, true, 7, true]);
  assert.ok(states > 0);
  assert.deepEqual(readdirSync(folder), []);
});

test("bad input is refused", async () => {
  await assert.rejects(checkPolicy("pulser", { depth: 0 }), /from 1 to 50/);
  await assert.rejects(checkPolicy("pulser", { board: "leaf-s3-keyboard" }), /leaf-s3-keyboard/);
  await assert.rejects(checkPolicy("pulser", { properties: "missing.check" }), /missing\.check/);
  await assert.rejects(checkPolicy(fixture("never-sleeps.wat")), /say which board/);
});

test("the .check file beside a policy is found", async () => {
  const policy = written("lamp.catnap", (await loadPolicy(TOGGLE)).bytes);
  copyFileSync(written("any", "when running: status_led off"), policy.replace(/catnap$/, "check"));
  await assertCaught(policy, { board: PULSER }, "own", 1);
});

test("more depth reaches more states, and the report says what is left out", async () => {
  const [shallow, deep] = [
    await checkPolicy(TOGGLE, { board: PULSER, depth: 1 }),
    await checkPolicy(TOGGLE, { board: PULSER, depth: 3 }),
  ];
  assert.ok(deep.states > shallow.states);
  assert.match(formatCoverage(shallow).replace(/\s+/g, " "), /bounded search.*more than 1 event /);
});

test("a search that runs out of effort claims only the depth that it finished", async () => {
  const subject = await loadSubject(await loadPolicy(TOGGLE), loadBoard(PULSER), undefined);
  const exploration = new Exploration(passesFor(subject), { depth: 5, effort: 20_000 });
  await exploration.run();
  const result = resultOf(exploration, undefined, {});
  assert.ok(result.passed && result.depth < 5 && !result.exhausted);
  assert.match(formatSummary(result), /stopped short of 5/);
});

test("a scenario never takes the place of another file", () => {
  const folder = newFolder();
  const names = ["a", "b", "a"].map((text) => saveScenario(text, folder, "../x y"));
  const expected = [".._x_y", ".._x_y-2", ".._x_y"].map((stem) => join(folder, `${stem}.scenario`));
  assert.deepEqual(names, expected);
});
