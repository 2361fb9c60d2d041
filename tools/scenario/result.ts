/** The outcome of a run. `catnap sim --json` prints this as it is, hence the style of its names. */

export const RESULT_FORMAT = 1;

export interface Failure {
  /** The line of the expectation. Null for a rule of the chip model. */
  line: number | null;
  at_ms: number;
  expected: string;
  seen: string;
  /** The last lines of the timeline at that moment. */
  history: string[];
}

export interface Share {
  name: string;
  mah: number;
}

/** Currents, charges and battery life are modelled, from the figures in the board file. */
export interface SimResult {
  format: typeof RESULT_FORMAT;
  scenario: string;
  board: string;
  /** The built-in policy. */
  policy: string;
  passed: boolean;
  expectations: number;
  /** Expectations that did not hold. */
  failed: number;
  /** Times that the firmware broke a rule of the chip model. One fails the run. */
  violations: number;
  /** Times that the host stopped a policy. They fail nothing by themselves. */
  faults: number;
  /** The first of the failed expectations and violations, in order of time. */
  failures: Failure[];
  /** The first of the `set` and `push` steps that the device refused or never finished. */
  refusals: { at_ms: number; message: string }[];
  duration_ms: number;
  boots: number;
  policy_calls: number;
  cpu_wakeups: number;
  light_sleep_ms: number;
  deep_sleep_ms: number;
  charge_mah: number;
  average_ma: number;
  /** The average if light sleep costs the board file's `board_light_sleep`. Null without one. */
  average_ma_by_board_light_sleep: number | null;
  battery_mah: number | null;
  /** Null without a battery, or when nothing was drawn from it. */
  battery_days: number | null;
  /** Outputs that came on and count as 0 mA, because the board file gives them no current. */
  loads_without_current: string[];
  by_state: (Share & { ms: number; measured: boolean })[];
  by_part: Share[];
  /** The time that the chip was neither asleep nor off, by what kept it up. */
  kept_awake: { name: string; ms: number }[];
}
