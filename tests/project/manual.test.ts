// The manual's examples, taken from its pages and run.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy, shippedPolicies } from "../../tools/build/index.js";
import { clang } from "../../tools/firmware/clang.js";
import { diagram, simulate, type SimResult } from "../../tools/index.js";
import { createProject } from "../../tools/project/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { packagePath } from "../../tools/root.js";
import { runSpec } from "../../tools/spec/index.js";
import { formatSettingValue } from "../../tools/image/settings.js";
import { scratchFolder } from "../scratch.js";

const page = (name: string) => readFileSync(packagePath("docs", name), "utf8");
const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const GUIDE = page("writing-a-policy.md");

createProject(folder);
// An example's first line names its file.
const examples = [
  ...(GUIDE + page("statecharts.md") + page("sdk.md")).matchAll(
    /^```\w+\n((?:\/\/|#) (\S+)\n[^]*?)^```/gm,
  ),
];
for (const [, text, name] of examples) writeFileSync(at(name), text);

function assertPassed(result: SimResult) {
  assert.ok(result.passed && result.expectations > 0, formatFailures(result));
}

test("the examples are those that are run here", () => {
  assert.deepEqual(
    examples.map((match) => match[2]),
    [
      "policy.ts",
      "policy.spec.ts",
      "evening.scenario",
      "blink.c",
      "knock.ts",
      "fan.ts",
      "cascade.ts",
    ],
  );
});

test("the stairwell light passes its spec and its scenario", async () => {
  const results = await runSpec(at("policy.spec.ts"));
  assert.deepEqual(
    results.map(({ failure }) => failure),
    [undefined],
  );
  assertPassed(await simulate(at("evening.scenario")));
});

test("the stairwell light's diagram is what the command prints", async () => {
  assert.equal(/^```mermaid\n([^]*?)^```/m.exec(GUIDE)?.[1], await diagram(at("policy.ts")));
});

test("the README's policy is the starter", () => {
  const [, shown] = /^```ts\n([^]*?)^```/m.exec(readFileSync(packagePath("README.md"), "utf8"))!;
  assert.ok(readFileSync(packagePath("template", "policy.ts"), "utf8").endsWith(shown));
});

test("two quick knocks raise the signal, and two slow ones do not", async () => {
  const policy = `import { State } from "catnap-esp32/assembly";
    import { doubleKnock } from "./knock";
    State.named("SHUT").on(doubleKnock, State.named("OPEN").final());`;
  writeFileSync(at("door.ts"), policy);
  const text = `1s tap button for 50ms\n2s tap button for 50ms\n2.2s expect state SHUT
    2.3s tap button for 50ms\n2.4s expect state OPEN`;
  assertPassed(await simulate({ text }, { policy: at("door.ts"), board: at("board.json") }));
});

test("the policy in C blinks, built by the command that is given", async () => {
  const flags = /^clang (.*) -o blink.wasm$/m.exec(GUIDE)?.[1].split(" ") ?? [];
  const files = new Map([["blink.c", readFileSync(at("blink.c"), "utf8")]]);
  writeFileSync(at("blink.wasm"), await clang(flags, files));
  const text = "1s expect lamp blinks 1s until 10s";
  assertPassed(await simulate({ text }, { policy: at("blink.wasm"), board: at("board.json") }));
});

test("the fan publishes its speed, which follows the door", async () => {
  const pins = { door: { kind: "input", gpio: 1, active: "low" } };
  const board = { ...JSON.parse(readFileSync(at("board.json"), "utf8")), pins, currents: {} };
  writeFileSync(at("fan.json"), JSON.stringify(board));
  const text = "1s expect speed 70\n2s press door\n+5ms expect speed 0";
  assertPassed(await simulate({ text }, { policy: at("fan.ts"), board: at("fan.json") }));
});

test("the cascade steps down, and a key brings it back", async () => {
  const text =
    "3m1s expect state IDLE\n11m expect state DROWSY\n+0s tap finger.0.0\n+5ms expect state ACTIVE";
  assertPassed(await simulate({ text }, { policy: at("cascade.ts"), board: "leaf-s3-keyboard" }));
});

for (const name of shippedPolicies()) {
  test(`the page on ${name} has its states, and its settings with their ranges`, async () => {
    const sections = page("policies.md").split(/^## /m);
    // A variant's section leaves out what it shares.
    const text = sections.filter((section) => name.startsWith(section.split("\n")[0])).join("");
    const { states, settings } = await loadPolicy(name);
    for (const state of states) assert.ok(text.includes(state), state);
    const rows = [...text.matchAll(/^\| `(\w+)` +\| (\S+) +\| (\S+) to (\S+) /gm)];
    assert.deepEqual(
      rows.map((row) => row.slice(1)).sort(),
      settings
        .map(({ name, initial, min, max, unit }) => [
          name,
          ...[initial, min, max].map((value) => formatSettingValue(value, unit)),
        ])
        .sort(),
    );
  });
}

test("the sensor is under 60 lines", () => {
  const text = readFileSync(packagePath("assembly", "policies", "sensor.ts"), "utf8");
  assert.ok(text.trimEnd().split("\n").length < 60);
});
