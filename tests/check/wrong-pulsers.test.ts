import { test } from "node:test";
import { assertCaught, type Edit, edited, NO_PROPERTIES, PULSER } from "./bench.js";

const SLEEP_NOW = "sdk.DeepSleep.request(button.input.wake)";
const WOKEN_DOWN = "Start.by(Cause.Pin).when(() => button.input.isActive)";
const SESSION_ENDS = ".after(session, FINISHED)";
const FINISHED_ENDS = ".after(seconds(1), sleep)";
const WARNS = "LOW_BATTERY.onEnter(flashRed).after(milliseconds(1500), sleep);";

/** More statements at the end of the statechart. */
function adding(statements: string): Edit {
  return ["function logExtension", `${statements}\nfunction logExtension`];
}

/** A new state that asks for deep sleep by itself, and not through the sleep path. */
function asleep(request = SLEEP_NOW): string {
  return `State.named("ASLEEP").deepSleep(() => ${request})`;
}

type Wrong = [what: string, property: string, events: number, ...edits: Edit[]];

// prettier-ignore
const BY_BUILT_INS: Wrong[] = [
  ["sleeps without waiting for release", "no-guard", 1,
    ["SleepPath.create(button, statusLed)", asleep()]],
  ["waits for release after the hold, but not after the timeout", "no-guard", 1,
    [FINISHED_ENDS, `.after(seconds(1), ${asleep()})`]],
  ["trusts a single high reading at an edge", "no-self-wake", 2,
    adding(`Machine.on(button.input.deactivated.when(() => sleep.hasBegun), () => ${SLEEP_NOW});`)],
  ["trusts a single high reading at a blink", "no-self-wake", 2,
    adding(`Machine.onEvent((event) => { if (sleep.hasBegun && event.kind == sdk.EventKind.Timer && !button.input.isActive) ${SLEEP_NOW}; });`)],
  ["sleeps again at once if woken with the button down", "no-guard", 1,
    adding(`Machine.on(${WOKEN_DOWN}, ${asleep()});`)],
  ["waits for release and sleeps again if woken with the button down", "wakes", 1,
    adding(`Machine.on(${WOKEN_DOWN}, sleep);`)],
  ["sleeps on a timer if woken with the button down", "wakes", 3,
    adding(`Machine.on(${WOKEN_DOWN}, ${asleep("sdk.DeepSleep.request(0, minutes(1))")});`)],
  ["leaves the motor on at low battery", "no-guard", 0,
    ["const motorA", "export const motorA", "parts/pulses.ts"], ["{ pulseOver,", "{ motorA, pulseOver,"],
    [WARNS, "LOW_BATTERY.onEnter(() => motorA.set(65)).after(session, sleep);"]],
  ["goes to sleep with the motor on at low battery", "no-guard", 1,
    [WARNS, `STARTING.on(battery.flat, sleep); LOW_BATTERY.onEnter(startPulses).deepSleep(() => ${SLEEP_NOW});`]],
  ["goes on pulsing at low battery", "flat-battery", 1,
    adding("SESSION.on(battery.flat, flashRed);")],
  ["never ends its session", "rests", 0,
    [SESSION_ENDS, ".after(session, RUNNING.restartTimeouts)"],
    ['const FINISHED = State.named("FINISHED", AWAKE);', ""], [`FINISHED.onEnter(showGreen)${FINISHED_ENDS};`, ""]],
  ["never ends its session with a USB host attached", "rests", 1,
    [SESSION_ENDS, ".on(Trigger.after(session).when(() => !sdk.Usb.hasHost), FINISHED)"]],
  ["wakes itself for a new session", "no-self-wake", 0,
    [FINISHED_ENDS, `${FINISHED_ENDS}.on(Trigger.after(seconds(1)).when(() => !button.isDown), ${asleep("sdk.DeepSleep.request(button.input.wake, minutes(30))")})`]],
  ["ignores everything after an emergency stop", "wakes", 2,
    [".on(Trigger.emergency, sleep)", '.on(Trigger.emergency, State.named("STOPPED").final())']],
  ["traps on an early tap", "no-fault", 2,
    ["log(\"session extended\");", "assert(sdk.uptimeUs() > 2000000);"]],
  ["divides by a setting that may be 0", "no-fault", 0,
    ["side.set(intensity.value);\n  isDriving", "side.set((intensity.value * intensity.value) / intensity.value);\n  isDriving", "parts/pulses.ts"]],
];

// prettier-ignore
const BY_THE_PULSERS_OWN: Wrong[] = [
  ["pulses through the countdown", "own", 1,
    [".onExit(stopPulses)", ""], adding("FINISHED.onEnter(stopPulses); LOW_BATTERY.onEnter(stopPulses); AWAKE.onExit(stopPulses);")],
  ["starts again on a release in the countdown", "own", 2,
    [".on(button.released, sleep)", ".on(button.released, STARTING)"]],
  ["gives up once it has debounced the waking press", "own", 1,
    adding("RUNNING.on(button.waking.pressed, sleep);")],
  ["starts a session after a brown-out", "own", 1,
    [".on(Start.by(Cause.BrownOut), sleep)", ""]],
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
