/** The outcome of a check. `catnap check --json` prints this as it is, hence the style of its names. */
import type { PropertyName } from "./breach.js";

export const CHECK_FORMAT = 1;

export interface CheckFailure {
  property: PropertyName;
  /** One sentence. */
  message: string;
  /** Where the author's property stands, as `file:line`. */
  place: string | null;
  /** How many events lead to it. No run that was tried fails with fewer. */
  events: number;
  /** A scenario that fails for this reason. Null for a state that nothing reaches. */
  scenario: string | null;
}

export interface CheckResult {
  format: typeof CHECK_FORMAT;
  policy: string;
  board: string;
  passed: boolean;
  /** The most events in a run. */
  depth: number;
  /** After merging. */
  states: number;
  runs: number;
  /** More depth would find no new state. */
  exhausted: boolean;
  /** The events that were tried, as a scenario writes them, at each deadline or once in each state. */
  events: { timed: string[]; untimed: string[] };
  /** The settings that were not at their defaults. */
  settings: Record<string, string>;
  /** Words of the policy's that were merged as counters. */
  counters: number;
  properties_file: string | null;
  own_properties: number;
  /** Which of the built-in properties were lifted, and why. */
  waived: string[];
  states_reached: string[];
  states_unreached: string[];
  failure: CheckFailure | null;
}
