/** Numbers with units, as people type them and as we print them. Bad text is an `InputError`. */
import { InputError, quote, suggest } from "../errors.js";

export const MS = 1000;
export const SECOND = 1000 * MS;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const SPELLINGS: [number, string][] = [
  [DAY, "d day days"],
  [HOUR, "h hr hrs hour hours"],
  [MINUTE, "m min mins minute minutes"],
  [SECOND, "s sec secs second seconds"],
  [MS, "ms msec msecs millisecond milliseconds"],
  [1, "us μs µs usec microsecond microseconds"],
];
const TIME_UNITS = new Map(
  SPELLINGS.flatMap(([us, names]) => names.split(" ").map((name) => [name, us])),
);

export function isTimeUnit(word: string): boolean {
  return TIME_UNITS.has(word.toLowerCase());
}

/** A number with a decimal point or comma. `whole` is the text around it, for the message. */
function parseDecimal(digits: string, whole: string): number {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const choices = `${digits.replace(",", "")} or ${digits.replace(",", ".")}`;
    throw new InputError(`the comma in ${quote(whole)} is ambiguous. Write ${choices}.`);
  }
  if (!/^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(digits))
    throw new InputError(`${quote(whole)} is not a number.`);
  return Number(digits.replace(",", ".")) + 0;
}

export function parseInteger(text: string): number {
  if (!/^[+-]?\d+([.,]0{1,2})?$/.test(text))
    throw new InputError(`${quote(text)} is not a whole number.`);
  return parseInt(text, 10) + 0;
}

/** `90s`, `1h30m`, `10.25s`, `3 min` and the like, in microseconds. */
export function parseDuration(text: string): number {
  if (text === "0") return 0;
  const part = /\s*([\d.,]+)\s*([a-zμµ]*)/iy;
  let total = 0;
  let previous = Infinity;
  do {
    const match = part.exec(text);
    if (!match)
      throw new InputError(`${quote(text)} is not a time. Write one like 90s, 1h30m or 250ms.`);
    const [, digits, name] = match;
    const unit = TIME_UNITS.get(name.toLowerCase());
    if (name === "")
      throw new InputError(
        `${quote(text)} needs a unit after ${digits.slice(0, 20)}: d, h, m, s or ms.`,
      );
    if (unit === undefined) {
      throw new InputError(
        `${quote(name)} is not a unit of time. ${suggest(name, ["s", "ms", "min", "h", "d"])}`,
      );
    }
    if (unit >= previous)
      throw new InputError(`the units of ${quote(text)} must go from large to small, as in 1h30m.`);
    total += parseDecimal(digits, text) * unit;
    previous = unit;
  } while (part.lastIndex < text.length);
  return Math.round(total);
}

/** An exact form that `parseDuration` reads back: `1h30m`, `3m10.2s`, `250ms`. */
export function formatDuration(time: number): string {
  const us = Math.round(time);
  if (us === 0) return "0s";
  if (us < SECOND) return `${us / MS}ms`;
  const parts: [number, string][] = [
    [Math.floor(us / DAY), "d"],
    [Math.floor((us % DAY) / HOUR), "h"],
    [Math.floor((us % HOUR) / MINUTE), "m"],
    [(us % MINUTE) / SECOND, "s"],
  ];
  // A zero between two parts stays: 1h59s is too easily read as 1h59m.
  const used = ([count]: [number, string]): boolean => count > 0;
  return parts
    .slice(parts.findIndex(used), parts.findLastIndex(used) + 1)
    .flat()
    .join("");
}

/** `3.1V`, `3,1 V` or `3100mV`, in millivolts. */
export function parseVoltage(text: string): number {
  const match = /^([\d.,]+)\s*(mv|millivolts?|v|volts?)$/i.exec(text);
  if (!match)
    throw new InputError(`${quote(text)} is not a voltage. Write one like 3.1V or 3100mV.`);
  if (/^m/i.test(match[2])) return Math.round(parseDecimal(match[1], text));
  // Nothing here takes thousands of volts, so this comma is never ambiguous.
  return Math.round(parseDecimal(match[1].replace(",", "."), text) * 1000);
}

export function formatVoltage(millivolts: number): string {
  return `${millivolts / 1000}V`;
}

/** `65`, `65%` or `2,5 %`. */
export function parsePercent(text: string): number {
  return parseDecimal(text.replace(/\s*%$/, ""), text);
}
