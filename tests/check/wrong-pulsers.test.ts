import { test } from "node:test";
import { assertCaught, type Edit, edited, NO_PROPERTIES, PULSER } from "./bench.js";

const SLEEP_NOW = "sdk.DeepSleep.request(button.input.wake)";
const WAITING = "if (sleepPath.follow(event)) start(Cause.Pin);";
const STARTING = "STARTING.enter();";
const WOKEN_DOWN = "if (cause == Cause.Pin && button.input.isActive)";
const FLAT = "endSession(LOW_BATTERY, Animation.Warning, milliseconds(1500));";

type Wrong = [what: string, property: string, events: number, ...edits: Edit[]];

// prettier-ignore
const BY_BUILT_INS: Wrong[] = [
  ["sleeps without waiting for release", "no-guard", 1,
    ["timeUp.stop();\n  sleepPath.begin();", `timeUp.stop();\n  ${SLEEP_NOW};`]],
  ["waits for release after the hold, but not after the timeout", "no-guard", 1,
    ["else if (event.from(timeUp)) goToSleep();", `else if (event.from(timeUp)) { if (FINISHED.isCurrent) ${SLEEP_NOW}; else goToSleep(); }`]],
  ["trusts a single high reading at an edge", "no-self-wake", 2,
    [WAITING, `${WAITING} if (event.from(button.input) && !event.value) ${SLEEP_NOW};`]],
  ["trusts a single high reading at a blink", "no-self-wake", 2,
    [WAITING, `${WAITING} if (event.kind == EventKind.Timer && !button.input.isActive) ${SLEEP_NOW};`]],
  ["sleeps again at once if woken with the button down", "no-guard", 1,
    [STARTING, `${WOKEN_DOWN} return ${SLEEP_NOW}; ${STARTING}`]],
  ["waits for release and sleeps again if woken with the button down", "wakes", 1,
    [STARTING, `${WOKEN_DOWN} return sleepPath.begin(); ${STARTING}`]],
  ["sleeps on a timer if woken with the button down", "wakes", 3,
    [STARTING, `${WOKEN_DOWN} return sdk.DeepSleep.request(0, minutes(1)); ${STARTING}`]],
  ["leaves the motor on at low battery", "no-guard", 0,
    [FLAT, "{ LOW_BATTERY.enter(); startPulses(); }"]],
  ["goes to sleep with the motor on at low battery", "no-guard", 0,
    [FLAT, `{ if (STARTING.isCurrent) goToSleep(); else { LOW_BATTERY.enter(); startPulses(); ${SLEEP_NOW}; } }`]],
  ["goes on pulsing at low battery", "flat-battery", 1,
    [FLAT, "play(Animation.Warning);"]],
  ["never ends its session", "rests", 0,
    ["endSession(FINISHED, Animation.Finished, seconds(1))", "timeUp.start(session.value)"]],
  ["never ends its session with a USB host attached", "rests", 1,
    ["else if (event.from(timeUp)) endSession(", "else if (event.from(timeUp) && !sdk.Usb.hasHost) endSession("]],
  ["wakes itself for a new session", "no-self-wake", 0,
    ["timeUp.stop();\n  sleepPath.begin();", "if (button.isDown) sleepPath.begin(); else sdk.DeepSleep.request(button.input.wake, minutes(30));"]],
  ["ignores everything after an emergency stop", "wakes", 2,
    ["EventKind.Emergency) goToSleep();", "EventKind.Emergency) { coast(); play(Animation.None); timeUp.stop(); FINISHED.enter(); }"]],
  ["traps on an early tap", "no-fault", 2,
    ["log(\"session extended\");", "assert(sdk.uptimeUs() > 2000000);"]],
  ["divides by a setting that may be 0", "no-fault", 0,
    ["side.set(intensity.value);\n  isDriving", "side.set((intensity.value * intensity.value) / intensity.value);\n  isDriving", "parts/pulses.ts"]],
];

// prettier-ignore
const BY_THE_PULSERS_OWN: Wrong[] = [
  ["pulses through the countdown", "own", 1,
    ["  coast();\n  ending.enter();", "  if (ending != COUNTDOWN) coast();\n  ending.enter();"], ["  followLight(event);", "  followLight(event); if (COUNTDOWN.isCurrent) followPulses(event);"]],
  ["starts again on a release in the countdown", "own", 2,
    ["if (gesture == Gesture.Release) goToSleep();\n  else if (event.from(countdown))", "if (gesture == Gesture.Release) start(Cause.Pin);\n  else if (event.from(countdown))"]],
  ["gives up once it has debounced the waking press", "own", 1,
    ["if (gesture == Gesture.Long) statusLed.on();", "if (gesture == Gesture.Press) goToSleep();"]],
  ["starts a session after a brown-out", "own", 1,
    [" || cause == Cause.BrownOut", ""]],
];

for (const [what, property, events, ...edits] of BY_BUILT_INS) {
  test(`the built-in properties catch a pulser that ${what}`, async () => {
    const options = { board: PULSER, properties: NO_PROPERTIES };
    await assertCaught(edited("pulser", ...edits), options, property, events);
  });
}

for (const [what, property, events, ...edits] of BY_THE_PULSERS_OWN) {
  test(`the pulser's properties catch a copy that ${what}`, async () => {
    await assertCaught(edited("pulser", ...edits), { board: PULSER }, property, events);
  });
}
