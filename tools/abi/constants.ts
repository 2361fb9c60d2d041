/** The limits and numbers that the policy, the firmware and the tools agree on. */
import { Cell } from "./enums.js";

export * from "./enums.js";

/** C and AssemblyScript get each as a constant: `keptWords` is CATNAP_MAX_KEPT_WORDS and MAX_KEPT_WORDS. */
export const LIMITS = {
  imageBytes: 32 * 1024,
  memoryBytes: 4096,
  roles: 16,
  settings: 16,
  states: 16,
  /** With the shim's own deadlines, they must fit a mask of 32 bits. */
  timers: 24,
  /** Values published by name. */
  values: 8,
  keptWords: 4,
  userCells: Cell.Named - Cell.User,
  policyFrameBytes: 64,
  channel: 13,
  /** Roles, settings, states and values. NVS keys hold no more. */
  nameLength: 15,
  policyNameLength: 31,
  boardRoles: 64,
  /** Each of a board's inputs, outputs, analog inputs and pixels. */
  ofKind: 8,
} as const;

export const CELL_COUNT = Cell.Named + LIMITS.values;

/** The bit of a request for deep sleep that stands for the application's own wake pins. */
export const WAKE_APPLICATION_BIT = 31;

/** The values of release 0.1. A policy or an application that names one gets its fixed cell. */
export const FIXED_VALUES: ReadonlyMap<string, Cell> = new Map([
  ["scan_ms", Cell.ScanMs],
  ["brightness", Cell.Brightness],
  ["led1", Cell.Led1],
  ["stick_ms", Cell.StickMs],
  ["stuck_ms", Cell.StuckMs],
  ["poll_ms", Cell.PollMs],
]);

/** What the shim stores in them once it has given up on running a policy. */
export const IDLE_VALUES: ReadonlyMap<Cell, number> = new Map([
  [Cell.ScanMs, 0],
  [Cell.Brightness, 0],
  [Cell.StickMs, 1000],
]);
