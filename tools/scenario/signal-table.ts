/** The signals that a board and its policies have, and what an expectation may say about each. */
import { RoleKind } from "../abi/constants.js";
import { type Board, rolesOf } from "../board/board.js";
import { RESERVED_NAMES } from "../board/rules.js";
import { formatPlace, InputError, type Place, quote, suggest } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { parseInteger, parsePercent } from "../text/units.js";
import { fromExtensions } from "./extension.js";
import { channels, isLit, isZero, type Matcher, type Signal } from "./signals.js";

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

function published(name: string): Signal {
  return { name, kind: "count", isPublished: true };
}

function signalsOf(board: Board): Signal[] {
  const loads = (role: RoleKind, kind: "output" | "pixel"): Signal[] =>
    rolesOf(board, role).map(({ name }) => ({ name, kind, timeline: "bursts" }));
  return [
    { name: "chip", kind: "word", words: ["on", "deep-sleep", "off"] },
    { name: "wake", kind: "word", words: ["power-on", "ext1", "timer", "reset"], isUndrawn: true },
    { name: "boots", kind: "count", timeline: "hidden", isUndrawn: true },
    { name: "policy", kind: "word" },
    { name: "state", kind: "word" },
    ...fromExtensions(({ values }) => values).map(published),
    { name: "radio", kind: "word", words: ["on", "off"] },
    ...loads(RoleKind.Output, "output"),
    ...loads(RoleKind.Pixel, "pixel"),
    ...fromExtensions((extension) => extension.signals?.(board)),
  ];
}

export class SignalTable {
  readonly signals: Map<string, Signal>;

  constructor(
    private readonly board: Board,
    policies: Iterable<PolicyImage> = [],
  ) {
    this.signals = new Map(signalsOf(board).map((signal) => [signal.name, signal]));
    for (const policy of policies) this.addValuesOf(policy);
  }

  /** Each value that the policy publishes by name becomes a signal. Policies may share a name. */
  addValuesOf(policy: PolicyImage): void {
    for (const name of policy.values) {
      const other = this.signals.get(name);
      if (other ? !other.isPublished : RESERVED_NAMES.has(name)) {
        const { roles, places } = this.board;
        const role = places.roles[roles.findIndex((one) => one.name === name)] as Place | undefined;
        const clash = role
          ? `which is already a role of ${this.board.name}, at ${formatPlace(role)}`
          : `which is already a signal of ${this.board.name} or a keyword in scenarios`;
        throw new InputError(
          `the policy ${policy.name} publishes ${quote(name)}, ${clash}. Rename the value.`,
        );
      }
      this.signals.set(name, published(name));
    }
  }

  get(name: string): Signal {
    const signal = this.signals.get(name);
    if (signal) return signal;
    const hint = suggest(name, [...this.signals.keys(), "log"]);
    throw new InputError(`${this.board.name} has no signal ${quote(name)}. ${hint}`);
  }

  /** Turns an expected value, in lower case, into a test of the signal's value. */
  matcher(name: string, text: string): Matcher {
    const { kind, words, matcher } = this.get(name);
    if (matcher) return matcher(text);
    if (kind === "output") return outputMatcher(name, text);
    if (kind === "pixel") return pixelMatcher(name, text);
    if (kind === "pair" && !/^-?\d+,-?\d+$/.test(text)) {
      throw new InputError(`${name} is two whole numbers, as in 40,-10; found ${quote(text)}.`);
    }
    if (kind === "count") {
      const count = parseInteger(text);
      return (seen) => seen === count;
    }
    if (words && !words.includes(text)) {
      throw new InputError(`${name} is never ${quote(text)}. ${suggest(text, words)}`);
    }
    return (seen) => String(seen).toLowerCase() === text;
  }
}
