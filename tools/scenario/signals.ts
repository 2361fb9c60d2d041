/** The signals that a board has, and what an expectation may say about each. */
import { RoleKind } from "../abi/constants.js";
import { type Board, rolesOf } from "../board/board.js";
import { InputError, quote, suggest } from "../errors.js";
import type { SignalValue } from "../sim/events.js";
import { parseInteger, parsePercent } from "../text/units.js";

export type { SignalValue };
export type SignalKind = "word" | "count" | "output" | "pixel" | "keys" | "pair";
export type Matcher = (seen: SignalValue) => boolean;

export const DARK = "#000000";

export const WORDS: Record<string, string[]> = {
  chip: ["on", "deep-sleep", "off"],
  wake: ["power-on", "ext1", "timer", "reset"],
  radio: ["on", "off"],
};

/** Keys as scenarios name them, a row at a time. */
export function keyNames(board: Board): string[] {
  return rolesOf(board, RoleKind.Drive).flatMap((row) =>
    rolesOf(board, RoleKind.Sense, row.name).map(
      (column) => `${row.name}.${row.index}.${column.index}`,
    ),
  );
}

export function signalKinds(board: Board): Map<string, SignalKind> {
  const all = (kind: SignalKind, ...names: string[]): [string, SignalKind][] =>
    names.map((name) => [name, kind]);
  const named = (kind: RoleKind): string[] => rolesOf(board, kind).map((role) => role.name);
  const has = (kind: RoleKind, name: string): boolean => named(kind).includes(name);
  return new Map([
    ...all("word", "chip", "wake"),
    ...all("count", "boots"),
    ...all("word", "policy", "state"),
    ...all("count", "scan_ms"),
    ...all("word", "radio"),
    ...all("output", ...named(RoleKind.Output)),
    ...all("pixel", ...named(RoleKind.Pixel)),
    ...all("keys", "tower.keys"),
    ...all(
      "count",
      "tower.presses",
      "tower.frames",
      ...(has(RoleKind.Sense, "wheel") ? ["tower.scroll"] : []),
    ),
    ...all("pair", ...(has(RoleKind.Analog, "stick_x") ? ["tower.mouse"] : [])),
  ]);
}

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

function percent(text: string): number {
  const value = parsePercent(text);
  if (value < 0 || value > 100) throw new InputError(`${quote(text)} is not between 0 and 100%.`);
  return value;
}

function outputMatcher(signal: string, text: string): Matcher {
  if (text === "float") return (seen) => seen === "float";
  if (text === "on") return isLit;
  if (text === "off") return isZero;
  if (/^[a-z]/.test(text)) {
    throw new InputError(
      `${signal} is a duty in percent, and never ${quote(text)}. ${suggest(text, ["on", "off", "float"])}`,
    );
  }
  const duty = percent(text);
  // PWM comes in steps, so a duty between the ends is met by the nearest one.
  const slack = duty === 0 || duty === 100 ? 0 : 0.5;
  return (seen) => typeof seen === "number" && Math.abs(seen - duty) <= slack;
}

function pixelMatcher(signal: string, text: string): Matcher {
  if (text === "off") return isZero;
  if (text === "on") return isLit;
  if (/^#[0-9a-f]{6}$/.test(text)) return (seen) => seen === text;
  if (text.endsWith("%")) {
    const level = (percent(text) * 255) / 100;
    return (seen) => Math.abs(Math.max(...channels(seen)) - level) <= 1.5;
  }
  const lit = ["red", "green", "blue"].indexOf(text);
  if (lit >= 0) return (seen) => channels(seen).every((level, i) => level > 0 === (i === lit));
  const hint = suggest(text, ["off", "on", "red", "green", "blue", "10%", "#rrggbb"]);
  throw new InputError(`${signal} is a colour, and never ${quote(text)}. ${hint}`);
}

function keysMatcher(board: Board, text: string): Matcher {
  if (text === "none") return (seen) => seen === "none";
  const keys = [...new Set(text.split(","))].sort();
  const known = keyNames(board);
  const unknown = keys.find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new InputError(
      `${board.name} has no key ${quote(unknown)}. ${suggest(unknown, ["none", ...known])}`,
    );
  }
  const joined = keys.join(",");
  return (seen) => seen === joined;
}

/** Knows a board's signals, and turns what an expectation says into a test of a value. */
export class Vocabulary {
  readonly kinds: Map<string, SignalKind>;

  constructor(private readonly board: Board) {
    this.kinds = signalKinds(board);
  }

  kindOf(signal: string): SignalKind {
    const kind = this.kinds.get(signal);
    if (kind) return kind;
    const hint = suggest(signal, [...this.kinds.keys(), "log"]);
    throw new InputError(`${this.board.name} has no signal ${quote(signal)}. ${hint}`);
  }

  /** `text` is in lower case. */
  matcher(signal: string, text: string): Matcher {
    const kind = this.kindOf(signal);
    if (kind === "output") return outputMatcher(signal, text);
    if (kind === "pixel") return pixelMatcher(signal, text);
    if (kind === "keys") return keysMatcher(this.board, text);
    if (kind === "pair" && !/^-?\d+,-?\d+$/.test(text)) {
      throw new InputError(`${signal} is two whole numbers, as in 40,-10; found ${quote(text)}.`);
    }
    if (kind === "count") {
      const count = parseInteger(text);
      return (seen) => seen === count;
    }
    if (signal in WORDS && !WORDS[signal].includes(text)) {
      throw new InputError(`${signal} is never ${quote(text)}. ${suggest(text, WORDS[signal])}`);
    }
    return (seen) => String(seen).toLowerCase() === text;
  }
}
