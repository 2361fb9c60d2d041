/** The imports that a policy calls, on the test double. */
import { Cell, EventKind, RadioMode } from "../abi/constants.js";
import type { Tables } from "../build/tables.js";
import { type Device, eventOf } from "./device.js";

const ANALOG_MS = 10;
const RADIO_START_MS = 50;
const SEND_MS = 2;
const DEFAULT_MILLIVOLTS = 3900;

export type Calls = Record<string, (...args: number[]) => number | bigint | void>;
type Memory = () => Buffer;

export function readUtf16(memory: Buffer, at: number, length: number): string {
  return memory.toString("utf16le", at, at + 2 * length);
}

export function declarations(tables: Tables, memory: Memory): Calls {
  return {
    declare_role: (at, length, kind) => tables.role(readUtf16(memory(), at, length), kind),
    declare_setting: (at, length, initial, min, max, unit) =>
      tables.setting({ name: readUtf16(memory(), at, length), initial, min, max, unit }),
    declare_state: (at, length) => tables.state(readUtf16(memory(), at, length)),
    declare_timer: () => tables.timer(),
    declare_value: (at, length) => tables.value(readUtf16(memory(), at, length)),
  };
}

export function calls(device: Device, memory: Memory): Calls {
  const timerEvent = (timer: number): number => eventOf(EventKind.Timer, timer);
  /** The radio is starting, and the policy has not been told that it is ready. */
  let isFirstStart = false;
  return {
    clock_us: () => BigInt(device.nowUs),
    cell_load: (cell) => device.cells[cell],
    cell_store: (cell, value) => void (device.cells[cell] = value),
    timer_start(timer, ms) {
      device.unschedule(timerEvent(timer));
      device.schedule(timerEvent(timer), Math.max(ms, 0));
    },
    timer_change(timer, ms) {
      const was = device.unschedule(timerEvent(timer));
      if (was) device.schedule(was.event, ms, was.dueUs + (ms - was.lengthMs) * 1000);
    },
    timer_stop: (timer) => void device.unschedule(timerEvent(timer)),
    setting_get: (setting) => device.setting(setting),
    settings_clear: () => device.settings.clear(),
    kept_load: (slot) => device.kept[slot],
    kept_store: (slot, value) => void (device.kept[slot] = value),
    input_read: (role) => device.world.get(role) ?? 0,
    output_set(role, percent) {
      if (percent < 0 || percent > 100) throw new Error(`the policy set a duty of ${percent}%`);
      if (percent > 0 && !device.driven.get(role)) device.count(role);
      device.driven.set(role, percent);
    },
    pixel_set: (role, rgb) => void device.driven.set(role, rgb),
    analog_start(role) {
      device.count(role);
      const millivolts = device.world.get(role) ?? DEFAULT_MILLIVOLTS;
      device.schedule(eventOf(EventKind.Analog, role, millivolts), ANALOG_MS);
    },
    radio_set(mode, channel) {
      const [wasOn, isOn] = [device.cells[Cell.Radio], mode].map((m) => m !== RadioMode.Off);
      const isMoving = isOn && channel !== device.channel;
      device.cells[Cell.Radio] = mode;
      device.channel = channel;
      if (wasOn === isOn && !isMoving) return;
      const untold = device.unschedule(eventOf(EventKind.Radio, 0, +wasOn));
      // A policy that never heard of a start does not hear of the stop either.
      if (!wasOn) isFirstStart = untold === undefined;
      else if (untold === undefined) isFirstStart = false;
      if (!isOn && isFirstStart) return;
      device.schedule(eventOf(EventKind.Radio, 0, +isOn), isOn ? RADIO_START_MS : 0);
    },
    radio_send(at, length) {
      device.sent.push(Buffer.from(memory().subarray(at, at + length)));
      const isHeard = device.cells[Cell.Radio] !== RadioMode.Off && device.framesToDrop-- <= 0;
      device.schedule(eventOf(EventKind.Sent, 0, +isHeard), SEND_MS);
    },
    radio_read: (at, capacity) => Buffer.from(device.received).copy(memory(), at, 0, capacity),
    cpu_set: (maxMhz, _, lightSleep) =>
      void (device.cpu = { maxMhz, lightSleep: lightSleep !== 0 }),
    usb_host: () => +device.knowsOfUsbHost,
    sleep_deep: (wake, afterMs) => void (device.sleep = { wake, afterMs }),
    sleep_cancel: () => void (device.sleep = undefined),
    log(at, length, value) {
      device.log += `${readUtf16(memory(), at, length).replace("{}", `${value}`)}\n`;
    },
  };
}
