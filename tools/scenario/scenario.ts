/** A scenario that has been checked, with everything that it names at hand. */
import type { Board } from "../board/board.js";
import type { PolicyImage } from "../image/index.js";
import type { Step } from "./steps.js";

/** What a `push` sends, or why there is nothing to send. */
export type Pushable = PolicyImage | { refusal: string };

/** The built-in policy, and each one that a `push` can send. */
export function policiesOf(scenario: {
  policy: PolicyImage;
  pushes?: ReadonlyMap<string, Pushable>;
}): PolicyImage[] {
  const all = [scenario.policy, ...(scenario.pushes?.values() ?? [])];
  return all.flatMap((one) => ("refusal" in one ? [] : [one]));
}

export interface Scenario {
  file: string;
  /** Every file that it was read from. */
  sources: string[];
  board: Board;
  /** The built-in policy. */
  policy: PolicyImage;
  clockUs: number;
  /** Settings stored before the first boot. */
  presets: Map<string, number>;
  /** By the name that the steps give. */
  pushes: Map<string, Pushable>;
  logTexts: Set<string>;
  /** The latest time that a step names. */
  endUs: number;
  /** Parses them afresh at each call. */
  steps(): Iterable<Step>;
}
