/** What assembly/testing's `Device` does and reads. */
import { Cell, EventKind, RoleKind } from "../abi/constants.js";
import { quote, suggest } from "../errors.js";
import { type Device, eventOf } from "./device.js";

type Table<T> = Record<string, (name: string, value: number) => T>;

function indexOf(what: string, name: string, names: string[]): number {
  if (names.includes(name)) return names.indexOf(name);
  throw new Error(
    `the policy has no ${what} named ${quote(name)}. ${suggest(name, names.filter(Boolean))}`,
  );
}

function role(device: Device, kind: RoleKind, name: string): number {
  const names = device.tables.roles.map((entry) => (entry.kind === kind ? entry.name : ""));
  return indexOf(RoleKind[kind].toLowerCase(), name, names);
}

function setting(device: Device, name: string): number {
  return indexOf(
    "setting",
    name,
    device.tables.settings.map((entry) => entry.name),
  );
}

export function actions(device: Device, memory: () => Buffer): Table<unknown> {
  return {
    boot: (_, cause) => device.boot(cause),
    setClock: (_, us) => (device.bootClockUs = us),
    wait: (_, ms) => device.wait(Math.max(ms, 0)),
    input: (name, level) => device.setInput(role(device, RoleKind.Input, name), level),
    voltage: (name, millivolts) =>
      device.world.set(role(device, RoleKind.Analog, name), millivolts),
    set(name, value) {
      const index = setting(device, name);
      const { min, max } = device.tables.settings[index];
      if (value < min || value > max)
        throw new Error(`${name} ranges from ${min} to ${max}, so it cannot be ${value}`);
      device.settings.set(index, value);
      device.post(eventOf(EventKind.Setting, index));
    },
    usb(_, isAttached) {
      device.hasUsbHost = isAttached !== 0;
      device.post(eventOf(EventKind.Usb, 0, isAttached));
    },
    dropFrames: (_, count) => (device.framesToDrop = count),
    receive(length, at) {
      device.received = Buffer.from(memory().subarray(at, at + Number(length)));
      device.post(eventOf(EventKind.Received, 0, Number(length)));
    },
    activity: () => device.recordActivity(),
    activityAfterCalls: (_, count) => (device.callsUntilActivity = count),
    userCell(cell, value) {
      device.cells[Cell.User + Number(cell)] = value;
      device.post(eventOf(EventKind.Cell, Cell.User + Number(cell)));
    },
    emergency: () => device.post(eventOf(EventKind.Emergency)),
    refuseSleep: (count, reason) => (device.refusal = { reason, count: Number(count) }),
    postponeSleep: (_, isPostponed) => (device.isSleepPostponed = isPostponed !== 0),
  };
}

export function readings(device: Device): Table<number | string> {
  const of = (table: Map<number, number>, kind: RoleKind) => (name: string) =>
    table.get(role(device, kind, name)) ?? 0;
  return {
    state: () => (device.boots > 0 && device.tables.states[device.cells[Cell.State]]?.name) || "",
    log: () => device.log,
    duty: of(device.driven, RoleKind.Output),
    colour: of(device.driven, RoleKind.Pixel),
    rises: of(device.counts, RoleKind.Output),
    readings: of(device.counts, RoleKind.Analog),
    setting: (name) => device.setting(setting(device, name)),
    radio: () => device.cells[Cell.Radio],
    channel: () => device.channel,
    framesSent: () => device.sent.length,
    sent(field) {
      const [offset, bytes] = field.split(" ").map(Number);
      return Buffer.from(device.sent.at(-1) ?? []).readUIntLE(offset, bytes);
    },
    maxMhz: () => device.cpu.maxMhz,
    lightSleep: () => +device.cpu.lightSleep,
    asleep: () => +device.isAsleep,
    boots: () => device.boots,
    events: () => device.events,
  };
}
