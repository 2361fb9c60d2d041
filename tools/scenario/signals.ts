/** What a signal is, and how to read its values. */
import type { SignalValue } from "../sim/events.js";

export type { SignalValue };
/** A list is names joined by commas, or `none`. A pair is two numbers, as in `40,-10`. */
export type SignalKind = "word" | "count" | "output" | "pixel" | "list" | "pair";
export type Matcher = (seen: SignalValue) => boolean;

export interface Signal {
  name: string;
  kind: SignalKind;
  /** It shows the value that a policy publishes under this name. */
  isPublished?: boolean;
  /** Every value that a word can have, if that does not depend on the policy. */
  words?: string[];
  /** Reads an expected value, in place of the reader for its kind. */
  matcher?(text: string): Matcher;
  /** The timeline leaves it out, or folds changes that come close together into one line. */
  timeline?: "hidden" | "bursts";
  /** The report's page has no lane for it. */
  isUndrawn?: boolean;
}

/** By name, in the order that traces list them. */
export type Signals = ReadonlyMap<string, Signal>;

export const DARK = "#000000";

export function channels(colour: SignalValue): number[] {
  const rgb = parseInt(String(colour).slice(1), 16);
  return [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff];
}

export function isZero(value: SignalValue): boolean {
  return value === 0 || value === DARK;
}

/** A floating pad is neither zero nor lit. */
export function isLit(value: SignalValue): boolean {
  return !isZero(value) && value !== "float";
}
