/** A policy that is pushed by radio must not lock its owner out. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { canStartRadio } from "../../tools/build/radio-use.js";
import type { PolicyImage } from "../../tools/image/index.js";
import * as ask from "../../tools/link/operations.js";
import { RadioNeed } from "../../tools/link/protocol.js";
import { MINUTE, SECOND } from "../../tools/text/units.js";
import { inlinePolicy } from "../inline-policy.js";
import { boot, OWNER } from "./bench.js";

const policy = (name: string, start: string, onEvent = "") =>
  loadPolicy(inlinePolicy(name, { start, onEvent }));

const LISTEN = "Radio.set(RadioMode.Listening, 1);";
const listener = await policy("listener", LISTEN);
const silent = await policy("silent", "Radio.off();");

/** A device that listens, just after `image` has reached it by radio. */
async function pushed(image: PolicyImage, need?: RadioNeed) {
  const gateway = await boot("xiao-c6-tower");
  const target = await boot("xiao-c6-pulser", { world: gateway.world, policy: listener });
  const status = gateway.link.run(ask.push(image.bytes, OWNER, undefined, need), target.byRadio());
  const after = (us: number) => {
    gateway.world.runFor(us);
    target.assertSound();
    return gateway.link.run(ask.status(), target.byRadio());
  };
  return { target, status, after };
}

test("the tool can tell a policy that never starts the radio", async () => {
  const images = [listener, silent, await loadPolicy("pulser"), await loadPolicy("keyboard-eco")];
  assert.deepEqual(
    images.map(({ module }) => canStartRadio(module)),
    [true, false, false, true],
  );
});

test("one that never starts it falls back, and the device says why", async () => {
  const { status, after } = await pushed(silent);
  assert.deepEqual([status.policy, status.trial, status.awaitsRadio], ["silent", true, true]);
  const { policy, trial, lastFault } = after(31 * SECOND);
  assert.deepEqual([policy, trial], ["listener", false]);
  assert.match(lastFault, /never had the radio working/);
});

test("a power cut does not let it off", async () => {
  const { target, after } = await pushed(silent);
  target.powerCycle();
  assert.equal(after(31 * SECOND).policy, "listener");
});

test("it stays if that is meant, or if it came by USB", async () => {
  const { target } = await pushed(silent, RadioNeed.None);
  target.world.runFor(31 * SECOND);
  assert.deepEqual([target.status().policy, target.status().trial], ["silent", false]);
  target.link.run(ask.rollback(true));
  target.install(silent);
  assert.deepEqual([target.status().policy, target.status().trial], ["silent", false]);
});

test("one that starts it late in its trial is confirmed", async () => {
  const late = await policy("late", "timer.start(25000);", `if (event.from(timer)) ${LISTEN}`);
  const { after } = await pushed(late);
  const { trial, awaitsRadio } = after(26 * SECOND);
  assert.deepEqual([trial, awaitsRadio], [true, false]);
  const confirmed = after(5 * SECOND);
  assert.deepEqual([confirmed.policy, confirmed.trial], ["late", false]);
});

const sleeper = (name: string, request: string, wakes: string) =>
  policy(name, `if (${wakes}) ${LISTEN} else DeepSleep.request(${request});`);

test("one that sleeps first has until the end of its next wake", async () => {
  const good = await pushed(
    await sleeper("good", "0, 60000", "cause == Cause.Timer"),
    RadioNeed.Later,
  );
  good.target.world.runFor(30 * SECOND);
  assert.equal(good.target.device.signals.chip, "deep-sleep");
  const { policy, trial } = good.after(2 * MINUTE);
  assert.deepEqual([policy, trial], ["good", false]);

  const bad = await pushed(await sleeper("bad", "0, 60000", "button.isActive"), RadioNeed.Later);
  assert.equal(bad.after(70 * SECOND).policy, "listener");
});

for (const [why, request, need] of [
  ["has no timer", "button.wake", RadioNeed.Later],
  ["lasts over an hour", "0, 3600001", RadioNeed.Later],
  ["was not allowed for by the push", "0, 60000", RadioNeed.Now],
] as const) {
  test(`it falls back instead of a sleep that ${why}`, async () => {
    const { after } = await pushed(await sleeper("sleeper", request, "cause == Cause.Pin"), need);
    assert.equal(after(5 * SECOND).policy, "listener");
  });
}
