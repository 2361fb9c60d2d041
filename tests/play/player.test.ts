import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadPolicy } from "../../tools/build/index.js";
import { tagOf } from "../../tools/image/index.js";
import { End } from "../../tools/image/origin.js";
import { packagePath } from "../../tools/root.js";
import { inlinePolicy } from "../inline-policy.js";
import { playByHand } from "./driver.js";

const pulser = () => playByHand("xiao-c6-pulser", "pulser");
const keyboard = (policy) => playByHand("leaf-s3-keyboard", policy);

async function assertReplays(play) {
  const { failed, changes, expectations } = await play.replay();
  assert.equal(failed, 0);
  assert.ok(expectations > 0);
  assert.deepEqual(changes, play.seen.changes);
}

test("time runs at the chosen speed, stands still when paused, and is real under a finger", async () => {
  const play = await pulser();
  const passes = (ms) => {
    const before = play.seen.nowMs;
    play.wait(ms);
    return play.seen.nowMs - before;
  };
  play.wait(1000);
  assert.ok(Math.abs(passes(1000) - 1000) < 1);
  play.handle({ kind: "speed", factor: 0 });
  assert.equal(passes(1000), 0);
  play.handle({ kind: "speed", factor: 1000 });
  play.handle({ kind: "hold", input: "button" });
  assert.ok(Math.abs(passes(2000) - 2000) < 20);
});

test("jumps follow the cascade into deep sleep, and stop there", async () => {
  const play = await keyboard("keyboard-eco");
  play.wait(1000);
  for (const [state, minutes] of [
    ["IDLE", 3],
    ["DROWSY", 10],
    ["SLEEP", 30],
  ]) {
    play.jump("deadline");
    assert.equal(play.seen.signals.state, state);
    assert.ok(Math.abs(play.seen.nowMs - minutes * 60_000) < 1000);
  }
  for (let i = 0; i < 3; i++) play.jump("deadline");
  assert.equal(play.seen.signals.chip, "deep-sleep");
  assert.equal(play.seen.notices.time, "Nothing is due: it waits for you.");
  await assertReplays(play);
});

test("a jump to the next state passes over a session's pulses", async () => {
  const play = await pulser();
  play.wait(1000);
  play.jump("deadline");
  assert.ok(play.seen.nowMs < 1300);
  play.jump("state");
  assert.ok(Math.abs(play.seen.nowMs - 20 * 60_000) < 1000);
});

test("the state before is known, but never across a start or a power cut", async () => {
  const play = await keyboard("keyboard");
  const way = () => [play.seen.position.previous, play.seen.position.state];
  play.wait(1000);
  assert.deepEqual(way(), [End.Start, "ACTIVE"]);
  play.jump("state");
  play.act({ kind: "tap", input: "thumb.0.1" });
  play.wait(500);
  assert.deepEqual(way(), ["IDLE", "ACTIVE"]);

  // The state signal does not change at this start.
  await play.swap("keyboard-eco");
  play.wait(3000);
  assert.match(way().join(), /^(\(start\))?,ACTIVE$/);
  assert.equal(play.seen.position.imageTag, tagOf(await loadPolicy("keyboard-eco")));
  play.jump("state");
  assert.deepEqual(way(), ["ACTIVE", "IDLE"]);

  for (const on of [false, true]) {
    play.act({ kind: "power", on });
    play.wait(100);
    assert.deepEqual(way(), [undefined, undefined]);
  }
  play.wait(1000);
  assert.deepEqual(way(), [End.Start, "ACTIVE"]);
});

test("a jump from deep sleep ends at the timer's wake", async () => {
  const play = await playByHand("xiao-c6-sensor", "sensor");
  play.wait(5000);
  play.jump("deadline");
  assert.deepEqual([play.seen.signals.wake, play.seen.signals.boots], ["timer", 2]);
});

test("a click that takes no time still counts", async () => {
  const play = await keyboard("keyboard");
  play.wait(1000);
  for (const kind of ["press", "release", "press", "release"])
    play.act({ kind, input: "thumb.0.1" });
  play.wait(500);
  assert.deepEqual(
    [play.seen.signals["tower.presses"], play.seen.signals["tower.keys"]],
    [2, "none"],
  );
});

test("a setting is stored, and one out of range is refused with the range", async () => {
  const play = await keyboard("keyboard");
  play.wait(1000);
  play.act({ kind: "set", name: "idle", value: "2 s" });
  play.wait(2000);
  assert.deepEqual([play.seen.settings.idle, play.seen.signals.state], ["2s", "IDLE"]);
  play.act({ kind: "set", name: "idle", value: "25h" });
  assert.match(play.seen.notices.settings, /1s to (24h|1d)/);
  await assertReplays(play);
});

test("a build goes in even while time is paused, and brings its settings", async () => {
  const play = await keyboard("keyboard");
  play.wait(1000);
  play.handle({ kind: "speed", factor: 0 });
  await play.swap("keyboard-eco");
  play.wait(3000);
  assert.deepEqual([play.seen.signals.policy, play.seen.signals.boots], ["keyboard-eco", 1]);
  assert.equal(play.seen.settings.sleep, "30m");
  await assertReplays(play);
});

test("a build waits for a sleeping device, however briefly that wakes", async () => {
  const play = await playByHand("xiao-c6-sensor", "sensor");
  play.wait(5000);
  await play.swap("sensor");
  play.wait(1000);
  assert.match(play.seen.notices.policy, /deep sleep.*Build 2 goes in when/);
  play.jump("deadline");
  play.wait(3000);
  assert.match(play.seen.notices.policy, /Build 2 .*swapped in/);
  await assertReplays(play);
});

for (const [module, reason] of [
  ["endless-loop", /fuel/],
  ["motor-left-on", /past the board.s limit/],
]) {
  test(`${module} is stopped and named, and the settings are those of what runs instead`, async () => {
    const play = await pulser();
    play.wait(1000);
    await play.swap(packagePath("tests", "policies", `${module}.wat`));
    play.wait(10_000);
    assert.match(play.seen.notices.policy, /build 2/i);
    assert.match(play.seen.notices.policy, reason);
    assert.deepEqual([play.seen.signals.policy, play.seen.settings.hold], ["pulser", "5s"]);
    await assertReplays(play);
  });
}

for (const [what, ms, policy, settings] of [
  ["still on trial", 1000, "pulser", /hold/],
  ["confirmed", 31_000, "quiet", /^nap$/],
]) {
  test(`after a fault, the settings are those of ${policy} if the build before was ${what}`, async () => {
    const play = await pulser();
    play.wait(1000);
    await play.swap(inlinePolicy("quiet", { declare: 'Setting.count("nap", 1, 1, 9);' }));
    play.wait(ms);
    await play.swap(packagePath("tests", "policies", "motor-left-on.wat"));
    play.wait(10_000);
    assert.match(play.seen.notices.policy, /stopped build 3/);
    assert.equal(play.seen.signals.policy, policy);
    assert.match(Object.keys(play.seen.settings).join(), settings);
  });
}

for (const [board, policy, input] of [
  ["xiao-c6-pulser", "pulser", "button"],
  ["leaf-s3-keyboard", "keyboard-eco", "finger.1.2"],
]) {
  test(`whatever is done to ${policy}, its scenario gives the same trace`, async () => {
    const action = fc.constantFrom(
      { kind: "press", input },
      { kind: "release", input },
      { kind: "analog", role: "battery", millivolts: 3100 },
      { kind: "usb", state: "attach" },
      { kind: "usb", state: "detach" },
      { kind: "power", on: false },
      { kind: "power", on: true },
      { kind: "reset", by: "pin" },
      { kind: "emergency" },
      "swap",
    );
    const moves = fc.array(fc.tuple(action, fc.constantFrom(0, 20, 260, 1500, 6000)), {
      minLength: 8,
    });
    const property = fc.asyncProperty(moves, async (list) => {
      const play = await playByHand(board, policy);
      for (const [move, ms] of list) {
        if (move === "swap") await play.swap(policy);
        else play.act(move);
        play.wait(ms);
      }
      await assertReplays(play);
    });
    await fc.assert(property, { numRuns: 15, seed: 1 });
  });
}
