/** What a run was caught at. */
import type { Command } from "../scenario/steps.js";

export type PropertyName =
  "no-fault" | "no-guard" | "rests" | "wakes" | "no-self-wake" | "reachable" | "own";

export interface Breach {
  property: PropertyName;
  /** One sentence. */
  message: string;
  /** At this time, `proof` fails in a replay. */
  atUs: number;
  proof: Command;
  /** Of the author's property. */
  line?: number;
}

export function expecting(signal: string, value: string | number): Command {
  return { kind: "expect", signal, value: String(value) };
}

/** A time well inside a span, so that a replay need not agree on the order within an instant. */
export function inside(fromUs: number, toUs: number): number {
  const wholeMs = Math.floor(fromUs / 1000 + 1) * 1000;
  return wholeMs < toUs ? wholeMs : Math.floor((fromUs + toUs) / 2);
}
