import { test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { assertCaught, type Edit, edited, fixture, KEYBOARD, NO_PROPERTIES } from "./bench.js";
import { PULSER, SENSOR } from "./bench.js";

const LEVELS = "parts/levels.ts";
const HANDLES = "else if (cascade.handles(event))";
const ECO_SLEEP = "DeepSleep.request(DeepSleep.applicationPins)";
const SENSOR_WAKE = "contact.isActive ? 0 : contact.wake";

type Wrong = [policy: string, what: string, property: string, events: number, ...edits: Edit[]];

/** A property of "own" is the shipped policy's. For the others, the built-in ones must do alone. */
// prettier-ignore
const WRONG: Wrong[] = [
  ["keyboard", "listens in DROWSY", "rests", 0,
    ["level.radio ? radio : RadioMode.Off", "radio", LEVELS]],
  ["keyboard", "never leaves DROWSY", "wakes", 1,
    [HANDLES, "else if (cascade.handles(event) && sdk.Published.brightness.load() != 1)"]],
  ["keyboard", "takes a stuck key for activity for ever", "rests", 1,
    ["keyboard.stuckMs.store(stuck.value);\n  run", "run"]],
  ["keyboard", "skips IDLE", "reachable", 5,
    [".then(idle, IDLE)", ".then(idle, DROWSY)", LEVELS]],
  ["keyboard", "misses input in IDLE until its next deadline", "own", 1,
    ["RadioMode.Listening);", "RadioMode.Listening); if (level.scanMs == 10) sdk.ActivityTracker.unwatch();"]],
  ["keyboard", "stops its radio in IDLE", "own", 0,
    ["brightness:  5, led1: true,  radio: true", "brightness: 5, led1: true, radio: false", LEVELS]],
  ["keyboard-eco", "sleeps with no wake source", "no-guard", 0,
    [ECO_SLEEP, "DeepSleep.request(0)"]],
  ["keyboard-eco", "can be woken only by a timer", "wakes", 1,
    [ECO_SLEEP, "DeepSleep.request(0, sdk.hours(1))"]],
  ["keyboard-eco", "wakes every second", "no-self-wake", 0,
    [ECO_SLEEP, "DeepSleep.request(DeepSleep.applicationPins, seconds(1))"]],
  ["keyboard-eco", "does not notice that the USB host has gone", "own", 2,
    ["hasHost = Usb.hasHost;", "hasHost = hasHost || Usb.hasHost;"]],
  ["sensor", "arms a contact that is closed", "no-guard", 1,
    [SENSOR_WAKE, "contact.wake"]],
  ["sensor", "never arms its contact", "wakes", 1,
    [SENSOR_WAKE, "0"]],
  ["sensor", "has no timer while its contact is closed", "no-guard", 1,
    ["interval.value * stretch", "contact.isActive ? 0 : interval.value * stretch"]],
  ["sensor", "takes its interval for milliseconds", "no-self-wake", 0,
    ["interval.value * stretch", "interval.value / 1000"]],
  ["sensor", "sends until a tower answers", "rests", 1,
    ["else if (delivery != Delivery.None", "else if (delivery == Delivery.Lost) sender.send(report);\n else if (delivery != Delivery.None"]],
  ["sensor", "divides by a reading", "no-fault", 1,
    ["report.probeMv = event.value as u16;", "report.probeMv = (1000 / (event.value > 1400 && event.value < 1600 ? 0 : 1)) as u16;"]],
];

for (const [policy, what, property, events, ...edits] of WRONG) {
  test(`a ${policy} that ${what} is caught`, async () => {
    const board = policy === "sensor" ? SENSOR : KEYBOARD;
    const properties = property === "own" ? undefined : NO_PROPERTIES;
    await assertCaught(edited(policy, ...edits), { board, properties }, property, events);
  });
}

const MODULES: [file: string, property: string, events: number][] = [
  [packagePath("tests/policies/both-sides-on.wat"), "no-guard", 0],
  [packagePath("tests/policies/motor-left-on.wat"), "no-guard", 0],
  [packagePath("tests/policies/no-wake-source.wat"), "no-guard", 0],
  [packagePath("tests/policies/timer-storm.wat"), "no-fault", 0],
  [fixture("never-sleeps.wat"), "rests", 0],
  [fixture("spins-on-third-press.wat"), "no-fault", 5],
  [fixture("traps-on-a-tie.wat"), "no-fault", 1],
];

for (const [file, property, events] of MODULES) {
  test(`${file.split(/[\\/]/).at(-1)} is caught`, async () => {
    await assertCaught(file, { board: PULSER }, property, events);
  });
}
