/** The words of one scenario line, taken from left to right. */
import { InputError, quote, suggest } from "../errors.js";
import { formatDuration, isTimeUnit, parseDuration, parseInteger } from "../text/units.js";
import { SCENARIO_LIMITS } from "./steps.js";

/** `#` opens a comment at the start of a line or between spaces, so `#00ff00` is a colour. */
const COMMENT = /^\s*#|\s#+(\s|$)/;
const QUOTED = /^["'“‘](.*)["'”’]$/;

export function within(value: number, min: number, max: number, what: string): number {
  if (value >= min && value <= max) return value;
  throw new InputError(`${what} ranges from ${min} to ${max}; found ${value}.`);
}

export function limited(us: number, limitUs: number, what: string): number {
  if (us <= limitUs) return us;
  throw new InputError(`${what} is over the limit of ${formatDuration(limitUs)}.`);
}

export class Words {
  private readonly text: string;
  private readonly words: string[];
  private next = 0;

  constructor(line: string) {
    const ascii = /^[ -~\t]*$/.test(line);
    const visible = ascii ? line : line.replace(/[\u200b-\u200f\u2060\u00ad]/g, "");
    const comment = visible.includes("#") ? visible.search(COMMENT) : -1;
    this.text = (comment < 0 ? visible : visible.slice(0, comment)).trim();
    // Word processors turn a minus into a dash, and some keyboards type full-width digits.
    const plain = ascii
      ? this.text
      : this.text.normalize("NFKC").replace(/[\u2010-\u2015\u2212]/g, "-");
    this.words = plain === "" ? [] : plain.toLowerCase().split(/\s+/);
  }

  get done(): boolean {
    return this.next >= this.words.length;
  }

  /** The next word in lower case, or "". */
  peek(): string {
    return this.words[this.next] ?? "";
  }

  /** Takes the next word if it is `word`. */
  accept(word: string): boolean {
    if (this.peek() !== word) return false;
    this.next++;
    return true;
  }

  /** `what` completes the sentence "expected …". */
  take(what: string): string {
    if (!this.done) return this.words[this.next++];
    throw new InputError(`expected ${what} after ${quote(this.text)}.`);
  }

  oneOf<Word extends string>(choices: readonly Word[], what: string): Word {
    const word = this.take(this.done ? `${what} (${choices.join(", ")})` : what) as Word;
    if (choices.includes(word)) return word;
    throw new InputError(`${quote(word)} is not ${what}. ${suggest(word, choices)}`);
  }

  /** One item, and one more after each `separator`. */
  list<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  onOrOff(): boolean {
    return this.oneOf(["on", "off"], "a switch position") === "on";
  }

  integer(what: string, min: number, max: number): number {
    return within(parseInteger(this.take(what)), min, max, what);
  }

  /** A word, with a `%` or a unit of voltage that stands apart from it. */
  quantity(what: string): string {
    const word = this.take(what);
    return /^(%|m?v|(milli)?volts?)$/.test(this.peek()) ? word + this.take(what) : word;
  }

  /** A length of time in microseconds, which may be spread over words: `1 h 30 min`. */
  duration(what: string, first: string = this.take(what)): number {
    let text = first;
    while (/[\d.,]$/.test(text) ? isTimeUnit(this.peek()) : /^\d/.test(this.peek())) {
      text += ` ${this.take(what)}`;
    }
    return parseDuration(text);
  }

  /** A duration that is over 0, and fits in a scenario. */
  length(what: string): number {
    const us = this.duration(what);
    if (us === 0) throw new InputError(`${what} must be longer than 0.`);
    return limited(us, SCENARIO_LIMITS.timeUs, what);
  }

  /** A time since power-on, or with a `+` since `fromUs`. */
  time(fromUs: number): number {
    const word = this.take("a time");
    if (!word.startsWith("+")) return this.duration("a time", word);
    return fromUs + this.duration("a time", word.slice(1) || this.take("a time"));
  }

  /** The rest of the line as it was typed, less any quotes around it. */
  rest(what: string): string {
    const skipped = this.next;
    this.take(what);
    this.next = this.words.length;
    let text = this.text;
    for (let i = 0; i < skipped; i++) text = text.replace(/^\S+\s+/, "");
    return QUOTED.exec(text)?.[1] ?? text;
  }

  /** Refuses anything left over. `options` are the words that could have come next. */
  finish(...options: string[]): void {
    if (this.done) return;
    const word = this.peek();
    let hint = options.length > 0 ? suggest(word, options) : "A line holds one step.";
    if (/^(#|\/\/|;)/.test(word)) hint = "A comment starts with a # that has a space on each side.";
    throw new InputError(`did not expect ${quote(word)} here. ${hint}`);
  }
}
