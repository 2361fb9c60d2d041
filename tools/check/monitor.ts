/** Judges the author's rules as a run goes. */
import type { SignalValue } from "../scenario/signals.js";
import { expecting } from "../scenario/steps.js";
import { formatDuration } from "../text/units.js";
import { type Breach, timeInside } from "./breach.js";
import type { Condition, Demand } from "./conditions.js";
import type { Rule } from "./properties.js";

export type Values = Record<string, SignalValue>;

const IDLE = -1;
/** An `after` that is over, and waits for its condition to be false before it can start again. */
const FINISHED = -2;

function holds(condition: Condition | undefined, values: Values): boolean {
  if (condition === undefined) return false;
  alternatives: for (const terms of condition) {
    for (const { name, test } of terms) if (!test(values[name])) continue alternatives;
    return true;
  }
  return false;
}

function unmetDemand({ demands }: Rule, values: Values): Demand | undefined {
  return demands.find(({ name, test }) => !test(values[name]));
}

export class Monitor {
  /** For each rule, when it began to apply; or IDLE, or FINISHED. */
  since: number[];

  constructor(private readonly rules: Rule[]) {
    this.since = rules.map(() => IDLE);
  }

  /** A reset cancels every rule that had begun to apply. */
  reset(): void {
    this.since.fill(IDLE);
  }

  /** When the last of the rules that apply now will have had its time; 0 if none applies. */
  get dueUs(): number {
    return this.rules.reduce(
      (lastUs, { graceUs, forUs = 0 }, i) =>
        this.since[i] < 0 ? lastUs : Math.max(lastUs, this.since[i] + graceUs + forUs),
      0,
    );
  }

  /** Some `after` rule still waits for its demand. Whether that is met in time is not in a state's key. */
  isWaiting(values: Values): boolean {
    return this.rules.some(
      (rule, i) => rule.kind === "after" && this.since[i] >= 0 && unmetDemand(rule, values),
    );
  }

  /** The values held from one time up to another. An event is a span of no length. */
  span(values: Values, fromUs: number, toUs: number): Breach | undefined {
    for (let i = 0; i < this.rules.length; i++) {
      const rule = this.rules[i];
      if (!this.applies(rule, i, values, fromUs) || toUs === fromUs) continue;
      const unmet = unmetDemand(rule, values);
      const dueUs = Math.max(fromUs, this.since[i] + rule.graceUs);
      if (!unmet) {
        if (rule.kind === "after" && !rule.until && !rule.forUs) this.since[i] = FINISHED;
      } else if (toUs > dueUs) {
        const atUs = timeInside(dueUs, toUs);
        const found = `${unmet.name} is ${values[unmet.name]} at ${formatDuration(atUs)}`;
        const message = `${found}, which breaks "${rule.text}".`;
        return {
          property: rule.property ?? "own",
          message,
          atUs,
          proof: expecting(unmet.name, unmet.value),
          line: rule.line,
        };
      }
    }
    return undefined;
  }

  private applies(rule: Rule, i: number, values: Values, nowUs: number): boolean {
    const { since } = this;
    if (since[i] < 0 || rule.kind === "when") {
      if (!holds(rule.condition, values)) since[i] = IDLE;
      else if (since[i] === IDLE) since[i] = nowUs;
    }
    if (since[i] < 0) return false;
    const isOver = nowUs >= since[i] + rule.graceUs + (rule.forUs ?? Infinity);
    if (isOver || holds(rule.until, values) || holds(rule.unless, values)) since[i] = FINISHED;
    return since[i] >= 0;
  }
}
