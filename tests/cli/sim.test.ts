import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, linkSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { checkOutputs, outputPaths } from "../../tools/report/output.js";
import { findScenarios } from "../../tools/scenario/find.js";
import { CATNAP } from "../catnap.js";
import { scratchFolder } from "../scratch.js";

const cwd = scratchFolder();
const catnap = (...args) =>
  spawnSync(process.execPath, [...CATNAP, ...args], { cwd, encoding: "utf8" });
const jsonLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const PASSES = "board xiao-c6-pulser\n2s expect motor_a blinks 1s until 30s\n";
mkdirSync(join(cwd, "more"));
writeFileSync(join(cwd, "good.scenario"), PASSES);
writeFileSync(join(cwd, "more", "good.scenario"), "board xiao-c6-pulser\n2s expect log \x1b[2J\n");
writeFileSync(join(cwd, "typo.scenario"), "board xiao-c6-pulser\n2s tpa button\n");

test("a run prints its timeline, its energy and its verdict", () => {
  const { status, stdout } = catnap("sim", "good.scenario");
  assert.equal(status, 0);
  assert.match(
    stdout,
    /motor_a pulses 65% for 250ms every 1s, 30 times[^]*Modelled: [^]*By part[^]*Passed: 1 expectation\n$/,
  );
});

test("--json has a line for each scenario, and each gets a trace of its own", () => {
  const { status, stdout, stderr } = catnap(
    "sim",
    "good.scenario",
    "more",
    "--json",
    "--trace",
    "t.jsonl",
  );
  assert.equal(status, 1);
  const [good, bad] = jsonLines(stdout);
  assert.deepEqual([good.passed, good.duration_ms, bad.passed], [true, 30_000, false]);
  for (const key of ["policy_calls", "cpu_wakeups", "light_sleep_ms", "average_ma", "battery_days"])
    assert.ok(good[key] > 0, key);
  assert.equal(good.deep_sleep_ms, 0);
  assert.match(stderr, /more.good.scenario:2: expected log \\x1b\[2J/);
  const [first, second] = ["t.good.jsonl", "t.good-2.jsonl"].map((file) =>
    jsonLines(readFileSync(join(cwd, file), "utf8")),
  );
  assert.deepEqual(first[0], { t: 0, signal: "chip", value: "on" });
  assert.ok(first.at(-1).t > 29_000 && second.at(-1).t < 2000);
});

test("bad input is one message and status 2, before anything runs or is written", () => {
  const { status, stdout, stderr } = catnap(
    "sim",
    "good.scenario",
    "typo.scenario",
    "--html",
    "never.html",
  );
  assert.deepEqual(
    [status, stdout, stderr],
    [2, "", 'typo.scenario:2: "tpa" is not a step. Did you mean "tap"?\n'],
  );
  assert.equal(existsSync(join(cwd, "never.good.html")), false);
});

test("a * needs no shell", () => {
  assert.deepEqual(findScenarios(join(cwd, "G*d.scenario")), [join(cwd, "good.scenario")]);
  assert.throws(() => findScenarios(join(cwd, "*(.scenario")), /no such file/);
});

test("bad usage is status 2", () => {
  const { status, stderr } = catnap("smi");
  assert.equal(status, 2);
  assert.match(stderr, /Did you mean sim/);
});

test("a reader that leaves early changes nothing", async () => {
  const child = spawn(process.execPath, [...CATNAP, "sim", "good.scenario", "good.scenario"], {
    cwd,
  });
  child.stdout.destroy();
  let stderr = "";
  child.stderr.on("data", (data) => (stderr += data));
  const [status] = await once(child, "close");
  assert.deepEqual([status, stderr.replace(/^\d+% .*\n/gm, "")], [0, ""]);
});

test("compare puts a setting beside the scenario as written", () => {
  const { status, stdout } = catnap("compare", "good.scenario", "pulse=125ms");
  assert.equal(status, 0);
  assert.match(stdout, /pulser +pulse=125ms\n/);
  assert.match(stdout, /Life, against the first +1.00× +1\.[5-9]\d×/);
});

test("no report replaces an input, a source or another report", () => {
  const [input, link, out] = ["good.scenario", "link.txt", "out.txt"].map((name) =>
    join(cwd, name),
  );
  linkSync(input, link);
  assert.throws(() => checkOutputs([link], [input]), /is an input of this run/);
  assert.throws(() => checkOutputs([join(cwd, "typo.scenario")], [input]), /named like a source/);
  assert.throws(() => checkOutputs([out, join(cwd, "more", "..", "out.txt")], []), /two reports/);
  assert.throws(() => checkOutputs([join(cwd, "none", "x")], []), /no such file or folder/);
  assert.throws(() => checkOutputs(["--json"], []), /needs a file's name/);
  assert.throws(() => checkOutputs([cwd], []), /it is a folder/);
  assert.deepEqual(outputPaths("x.vcd", ["a.scenario", "b/A.scenario"]), ["x.a.vcd", "x.A-2.vcd"]);
});
