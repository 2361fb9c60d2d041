import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { shippedPolicies } from "../../tools/build/index.js";
import { packagePath } from "../../tools/root.js";
import { assertPasses, edited, fixture, KEYBOARD, PULSER, SENSOR, written } from "./bench.js";

for (const policy of shippedPolicies()) {
  test(`${policy} passes, to the whole of the default depth`, async () => {
    const result = await assertPasses(policy, {});
    assert.deepEqual([result.depth, result.states_unreached], [5, []]);
    assert.equal(result.own_properties > 0, policy !== "tower");
  });
}

const REASONABLE = [
  [packagePath("template", "policy.ts"), packagePath("template", "board.json")],
  [fixture("ticking.ts"), PULSER],
  [fixture("toggle.ts"), PULSER],
  [fixture("waterer.ts"), PULSER],
  [fixture("alarm.ts"), SENSOR],
];

for (const [policy, board] of REASONABLE) {
  test(`${policy.split(/[\\/]/).at(-1)} raises no alarm`, async () => {
    assert.equal((await assertPasses(policy, { board })).depth, 5);
  });
}

function boardLike(name: string, change: (pins) => void): string {
  const board = JSON.parse(readFileSync(packagePath("boards", `${name}.json`), "utf8"));
  change(board.pins);
  return written("board.json", JSON.stringify({ ...board, name: "mine", currents: undefined }));
}

test("the pulser keeps its properties on other pins", async () => {
  const board = boardLike(PULSER, (pins) => (pins.button.gpio = 0));
  assert.ok((await assertPasses("pulser", { board, depth: 1 })).own_properties > 0);
});

test("shipped policies pass on boards with fewer parts, or that no input can wake", async () => {
  const cannotWake = boardLike(PULSER, (pins) => delete pins.button.wake);
  await assertPasses("pulser", { board: cannotWake, depth: 2 });
  const bare = boardLike(KEYBOARD, (pins) => {
    for (const name in pins) if (name !== "finger") delete pins[name];
  });
  await assertPasses("keyboard-eco", { board: bare, depth: 3 });
});

test("a keyboard with other LED levels keeps the keyboard's properties, and passes", async () => {
  const policy = edited("keyboard", ["brightness: 10", "brightness: 30", "parts/levels.ts"]);
  const result = await assertPasses(policy, { board: KEYBOARD, depth: 1 });
  assert.equal(result.properties_inherited_from, "keyboard");
});

test("a pulser with another default is not held to the pulser's figures", async () => {
  const policy = edited("pulser", ['"hold", seconds(5)', '"hold", seconds(30)']);
  const result = await assertPasses(policy, { board: PULSER, depth: 1 });
  assert.equal(result.properties_file, null);
});
