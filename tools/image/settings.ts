/** A setting's value, as people type it and as we print it. */
import { Unit } from "../abi/constants.js";
import { InputError, quote, suggest } from "../errors.js";
import {
  DAY,
  formatDuration,
  formatVoltage,
  MS,
  parseDuration,
  parseInteger,
  parseVoltage,
} from "../text/units.js";

/** A setting's value in its own unit. Its range is not checked. */
export function parseSettingValue(text: string, unit: Unit): number {
  if (unit === Unit.Millivolts) return parseVoltage(text);
  if (unit === Unit.Count) return parseInteger(text);
  if (unit === Unit.Percent) return parseInteger(text.replace(/\s*%$/, ""));
  const ms = parseDuration(text) / MS;
  if (!Number.isInteger(ms))
    throw new InputError(`${quote(text)} is not a whole number of milliseconds.`);
  return ms;
}

export function formatSettingValue(value: number, unit: Unit): string {
  if (unit === Unit.Millivolts) return formatVoltage(value);
  if (unit === Unit.Percent) return `${value}%`;
  if (unit !== Unit.Milliseconds) return String(value);
  return value * MS === DAY ? "24h" : formatDuration(value * MS);
}

export interface SettingRange {
  name: string;
  min: number;
  max: number;
  unit: Unit;
}

/** Finds a setting by name and reads a value for it. A refusal gives the nearest name, or the range. */
export function parseSetting(
  settings: readonly SettingRange[],
  name: string,
  text: string,
): { name: string; value: number } {
  const setting = settings.find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (!setting) {
    const names = [...new Set(settings.map((one) => one.name))];
    throw new InputError(`the policy has no setting ${quote(name)}. ${suggest(name, names)}`);
  }
  const { min, max, unit } = setting;
  const range = `${setting.name} ranges from ${formatSettingValue(min, unit)} to ${formatSettingValue(max, unit)}.`;
  let value: number;
  try {
    value = parseSettingValue(text, unit);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${error.reason} ${range}`) : error;
  }
  if (value < min || value > max) throw new InputError(`${quote(text)} is out of range: ${range}`);
  return { name: setting.name, value };
}
