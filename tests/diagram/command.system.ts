import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { build, diagram } from "../../tools/index.js";
import { save, source } from "../build/authoring.js";
import { CATNAP } from "../catnap.js";

const print = (policy: string) =>
  spawnSync(process.execPath, [...CATNAP, "diagram", policy], { encoding: "utf8" });

test("it prints what the API gives, and nothing else", async () => {
  const text = await diagram("pulser");
  assert.match(text, /^stateDiagram-v2\n[^]*\n {2}STARTING --> SESSION: /);
  const { status, stdout, stderr } = print("pulser");
  assert.deepEqual([status, stdout, stderr], [0, text, ""]);
});

test("with no statechart it prints the states, and says why there are no arrows", async () => {
  const file = save(source('State.named("ON"); State.named("OFF");'));
  const image = save((await build(file)).bytes, "plain.catnap");
  for (const [policy, reason] of [
    [file, /declares no transition/],
    [image, /an image holds only the names/],
  ]) {
    const { status, stdout, stderr } = print(policy);
    assert.deepEqual([status, stdout], [0, "stateDiagram-v2\n  ON\n  OFF\n"]);
    assert.match(stderr, reason);
  }
});

test("a policy that does not build prints no diagram", () => {
  const { status, stdout, stderr } = print(save("\nmissing();", "broken.ts"));
  assert.deepEqual([status, stdout], [2, ""]);
  assert.match(stderr, /broken\.ts:2: /);
});

test("a short arrow function is shown by its code, with no braces", async () => {
  const policy = save(`import { Input, State } from "catnap-esp32/assembly";
    let count = 0;
    const pin = Input.named("pin");
    State.named("A").onEnter(() => { count = 1; })
      .on(pin.activated.when((): bool => { return count > 0; }), State.named("B").final());`);
  const text = await diagram(policy);
  assert.match(text, /entry \/ count = 1$/m);
  assert.match(text, /pin activated \[count #62; 0\]$/m);
});
