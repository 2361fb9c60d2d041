import { test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { assertCaught, type Edit, edited, fixture, KEYBOARD, NO_PROPERTIES } from "./bench.js";
import { PULSER, SENSOR } from "./bench.js";

const LEVELS = "parts/levels.ts";
const UNWATCH = "onEnter(() => sdk.ActivityTracker.unwatch())";
const ECO_SLEEP = "DeepSleep.request(DeepSleep.applicationPins)";
const SENSOR_WAKE = "contact.isActive ? 0 : contact.wake";

type Wrong = [policy: string, what: string, property: string, events: number, ...edits: Edit[]];

/** A property of "own" is the shipped policy's. For the others, the built-in ones must do alone. */
// prettier-ignore
const WRONG: Wrong[] = [
  ["keyboard", "listens in DROWSY", "rests", 0,
    ["radio: RadioMode.Off", "radio: RadioMode.Listening", LEVELS]],
  ["keyboard", "never leaves DROWSY", "wakes", 1,
    ["DROWSY.onEnter(publish)", `DROWSY.onEnter(publish).${UNWATCH}`]],
  ["keyboard", "takes a stuck key for activity for ever", "rests", 1,
    ["Machine.onEnter(publishStuck)", "Machine", LEVELS]],
  ["keyboard", "skips IDLE", "reachable", 5,
    [".then(idle, IDLE)", ".then(drowsy, IDLE)", LEVELS]],
  ["keyboard", "misses input in IDLE until its next deadline", "own", 1,
    ["IDLE.onEnter(publish)", `IDLE.onEnter(publish).${UNWATCH}`]],
  ["keyboard", "stops its radio in IDLE", "own", 0,
    ["brightness:  5, led1: true,  radio: RadioMode.Listening", "brightness: 5, led1: true, radio: RadioMode.Off", LEVELS]],
  ["keyboard-eco", "sleeps with no wake source", "no-guard", 0,
    [ECO_SLEEP, "DeepSleep.request(0)"]],
  ["keyboard-eco", "can be woken only by a timer", "wakes", 1,
    [ECO_SLEEP, "DeepSleep.request(0, sdk.hours(1))"]],
  ["keyboard-eco", "wakes every second", "no-self-wake", 0,
    [ECO_SLEEP, "DeepSleep.request(DeepSleep.applicationPins, sdk.seconds(1))"]],
  ["keyboard-eco", "does not notice that the USB host has gone", "own", 2,
    [".on(Usb.detached, cascadeToSleep, useBattery)", ""]],
  ["sensor", "arms a contact that is closed", "no-guard", 1,
    [SENSOR_WAKE, "contact.wake"]],
  ["sensor", "never arms its contact", "wakes", 1,
    [SENSOR_WAKE, "0"]],
  ["sensor", "has no timer while its contact is closed", "no-guard", 1,
    ["interval.value * stretch", "contact.isActive ? 0 : interval.value * stretch"]],
  ["sensor", "takes its interval for milliseconds", "no-self-wake", 0,
    ["interval.value * stretch", "interval.value / 1000"]],
  ["sensor", "sends until a tower answers", "rests", 1,
    [".on(sender.finished, SLEEP)", ".on(sender.delivered, SLEEP).on(sender.lost, () => sender.send(report))"]],
  ["sensor", "divides by a reading", "no-fault", 1,
    ["report.probeMv = Event.current.value as u16;", "const mv = Event.current.value; report.probeMv = (1000 / (mv > 1400 && mv < 1600 ? 0 : 1)) as u16;"]],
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
