/** A broken property, and the events that lead to it. */
import type { Move } from "../scenario/extension.js";
import type { Command } from "../scenario/steps.js";
import { MS } from "../text/units.js";

export type PropertyName =
  | "no-fault"
  | "no-guard"
  | "rests"
  | "wakes"
  | "no-self-wake"
  | "flat-battery"
  | "reachable"
  | "own";

export interface Breach {
  property: PropertyName;
  /** One sentence. */
  message: string;
  /** At this time, `proof` fails in a replay. */
  atUs: number;
  proof: Command;
  /** The line of the author's property in its file. */
  line?: number;
}

export interface TimedMove {
  move: Move;
  atUs: number;
}

export interface Finding {
  breach: Breach;
  events: TimedMove[];
}

export function wholeMs(atUs: number, round: (ms: number) => number): number {
  return round(atUs / MS) * MS;
}

/** A time well inside a span, so that a replay need not agree on the order within an instant. */
export function timeInside(fromUs: number, toUs: number): number {
  const nextUs = wholeMs(fromUs + MS, Math.floor);
  return nextUs < toUs ? nextUs : Math.floor((fromUs + toUs) / 2);
}
