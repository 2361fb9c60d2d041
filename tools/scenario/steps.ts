/** A scenario's steps, as data. Times are in microseconds since the first power-on. */
import { DAY, MS } from "../text/units.js";

export const SCENARIO_FORMAT = 1;
export const TAP_US = 60 * MS;

export const SCENARIO_LIMITS = {
  bytes: 128 << 20,
  lines: 5_000_000,
  timeUs: 3650 * DAY,
  clockUs: 36500 * DAY,
  bounceUs: 10_000 * MS,
  millivolts: 60_000,
  pushedPolicies: 1000,
  logTexts: 1000,
  openExpectations: 1000,
} as const;

export const USB_STEPS = ["attach", "detach", "charger", "suspend", "resume", "flicker"] as const;

/** Each extension adds a member for its actions, with `declare module`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface ExtensionActions {}

/** Something that happens to the device. `input` is the name of a contact. */
export type Action =
  | { kind: "press" | "release"; input: string; bounceUs?: number }
  | { kind: "tap"; input: string; forUs?: number; bounceUs?: number }
  | { kind: "analog"; role: string; millivolts: number }
  | { kind: "usb"; state: (typeof USB_STEPS)[number] }
  | { kind: "power"; on: boolean }
  | { kind: "reset"; by: "pin" | "brownout" | "watchdog" }
  | { kind: "emergency" }
  /** `value` is as it was written: `5m`, `65%`. */
  | { kind: "set"; name: string; value: string }
  | { kind: "push"; policy: string }
  | ExtensionActions[keyof ExtensionActions];

export type Expectation =
  | { kind: "expect"; signal: string; value: string; untilUs?: number }
  | { kind: "expect-blinks"; signal: string; periodUs: number; untilUs: number }
  | { kind: "expect-log"; text: string; logged: boolean };

export type Command = Action | Expectation | { kind: "end" };

export interface Step {
  atUs: number;
  command: Command;
  /** Its line, if it came from a file. */
  line?: number;
}

export interface Headers {
  board?: string;
  policy?: string;
  /** What the first boot's clock starts at. */
  clockUs?: number;
}

export function expecting(signal: string, value: string | number): Command {
  return { kind: "expect", signal, value: String(value) };
}

export function isAction(command: Command): command is Action {
  return command.kind !== "end" && !command.kind.startsWith("expect");
}

/** The time that a step names as its last. A movement or a transfer may go on after it. */
export function lastsUntil({ atUs, command }: Step): number {
  if (command.kind === "tap") return atUs + (command.forUs ?? TAP_US) + (command.bounceUs ?? 0);
  if ("bounceUs" in command) return atUs + (command.bounceUs ?? 0);
  if ("forUs" in command) return atUs + command.forUs;
  return ("untilUs" in command ? command.untilUs : undefined) ?? atUs;
}
