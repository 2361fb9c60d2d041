/** What each member of assembly/testing's `Device` does or reads. */
import { Cause, Cell, LIMITS, RadioMode, RoleKind } from "../abi/constants.js";
import { quote, suggest } from "../errors.js";
import { supplyPinOf, USB_SENSE_PIN } from "./board.js";
import type { Device } from "./device.js";

export function indexOf(what: string, name: string, names: string[]): number {
  if (names.includes(name)) return names.indexOf(name);
  throw new Error(
    `the policy has no ${what} named ${quote(name)}. ${suggest(name, names.filter(Boolean))}`,
  );
}

function checkRange(what: string, value: number, min: number, max: number): number {
  if (value >= min && value <= max) return value;
  throw new Error(`${what} ranges from ${min} to ${max}, so it cannot be ${value}`);
}

function pinOf({ setup }: Device, kind: RoleKind, name: string): number {
  const names = setup.image.roles.map((role) => (role.kind === kind ? role.name : ""));
  return indexOf(RoleKind[kind].toLowerCase(), name, names);
}

function settingOf({ setup }: Device, name: string): number {
  return indexOf(
    "setting",
    name,
    setup.image.settings.map((setting) => setting.name),
  );
}

function load(device: Device, name: string, index: number): number {
  return Number(device.chip.firmware.callImport({ name, result: "i32" }, [index]));
}

function driven(device: Device, kind: RoleKind, name: string): number {
  const pin = pinOf(device, kind, name);
  return device.isAwake ? device.chip.drivenOn(pin) : 0;
}

export const ACTIONS: Record<
  string,
  (device: Device, name: string, value: number, memory: Buffer) => unknown
> = {
  boot: (device, _, cause) =>
    device.boot(checkRange("a cause", cause, Cause.PowerOn, Cause.BrownOut)),
  setClock: ({ chip }, _, us) => (chip.bootClockUs = us),
  wait: (device, _, ms) => device.wait(Math.max(ms, 0)),
  input: (device, name, level) => device.chip.setLevel(pinOf(device, RoleKind.Input, name), level),
  voltage: (device, name, millivolts) =>
    device.chip.setMillivolts(
      pinOf(device, RoleKind.Analog, name),
      checkRange("a reading", millivolts, 0, 0xffff),
    ),
  set(device, name, value) {
    const index = settingOf(device, name);
    const { min, max } = device.setup.image.settings[index];
    // `catnap set` also ends only when the value is in flash.
    device.storedSettings.set(name, checkRange(name, value, min, max));
    device.firmware?.spec_set(index, value);
  },
  usb: ({ chip }, _, isAttached) => chip.setLevel(USB_SENSE_PIN, isAttached),
  dropFrames: ({ chip }, _, count) => (chip.framesToDrop = count),
  receive: (device, length, at, memory) => device.receive(memory.subarray(at, at + Number(length))),
  activity: (device) => device.recordActivity(),
  activityAfterCalls: (device, _, count) => (device.callsUntilActivity = count),
  userCell(device, cell, value) {
    checkRange("a user cell's number", Number(cell), 0, LIMITS.userCells - 1);
    device.firmware?.catnap_user_store(Number(cell), value);
  },
  emergency: (device) => device.firmware?.catnap_emergency_stop(),
  refuseSleep: (device, count, reason) => (device.refusal = { reason, count: Number(count) }),
  postponeSleep(device, _, isPostponed) {
    device.isSleepPostponed = isPostponed !== 0;
    device.firmware?.spec_step();
  },
};

export const READINGS: Record<string, (device: Device, name: string) => number | string> = {
  state: ({ chip: { firmware } }) => firmware.string(firmware.exports.catnap_state_name()),
  log: (device) => device.log,
  duty: (device, name) => driven(device, RoleKind.Output, name),
  colour: (device, name) => driven(device, RoleKind.Pixel, name),
  rises: (device, name) => device.chip.rises.get(pinOf(device, RoleKind.Output, name)) ?? 0,
  readings: (device, name) =>
    device.chip.rises.get(supplyPinOf(pinOf(device, RoleKind.Analog, name))) ?? 0,
  setting(device, name) {
    const index = settingOf(device, name);
    if (device.isAwake) return load(device, "setting_get", index);
    return device.storedSettings.get(name) ?? device.setup.image.settings[index].initial;
  },
  radio: (device) => (device.isAwake ? load(device, "cell_load", Cell.Radio) : RadioMode.Off),
  channel: (device) => device.channel,
  framesSent: ({ chip }) => chip.framesSent,
  sent({ chip }, field) {
    const [offset, bytes] = field.split(" ").map(Number);
    if (offset + bytes > chip.lastFrame.length)
      throw new Error(`the latest frame sent has only ${chip.lastFrame.length} bytes`);
    return chip.lastFrame.readUIntLE(offset, bytes);
  },
  maxMhz: ({ chip }) => chip.registers.maxMhz,
  lightSleep: ({ chip }) => +chip.registers.isLightSleepOn,
  asleep: ({ chip }) => +(chip.phase === "deep-sleep"),
  boots: (device) => device.starts,
  events: (device) => device.events,
};
