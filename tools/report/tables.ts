/** A result as rows of text, for the terminal and the page alike. */
import type { SimResult } from "../scenario/result.js";
import { MS } from "../text/units.js";
import { formatCharge, formatCurrent, formatLife, formatShare, formatSpan } from "./figures.js";

const MS_PER_HOUR = 3_600_000;

export interface Table {
  heading: string[];
  /** `share` is from 0 to 1. */
  rows: { cells: string[]; share: number }[];
}

export function headline(result: SimResult): [label: string, value: string][] {
  const { battery_days: days, battery_mah: capacity, duration_ms: ms } = result;
  const life = capacity === null ? "no battery" : days === null ? "not drained" : formatLife(days);
  return [
    ["Average current", formatCurrent(result.average_ma)],
    ["Battery life", life],
    ["Charge used", formatCharge(result.charge_mah)],
    ["Light sleep", formatShare(result.light_sleep_ms, ms)],
    ["Deep sleep", formatShare(result.deep_sleep_ms, ms)],
    ["CPU wake-ups", result.cpu_wakeups.toLocaleString("en-US")],
    ["Policy calls", result.policy_calls.toLocaleString("en-US")],
  ];
}

export function breakdown(result: SimResult): Table[] {
  const table = <Item extends { name: string }>(
    heading: string[],
    items: Item[],
    part: (item: Item) => number,
    whole: number,
    cells: (item: Item) => string[],
  ): Table => ({
    heading: [...heading, "share"],
    rows: items.map((item) => ({
      cells: [item.name, ...cells(item), formatShare(part(item), whole)],
      share: whole > 0 ? part(item) / whole : 0,
    })),
  });
  const mean = (mah: number, ms: number): string => formatCurrent((mah * MS_PER_HOUR) / ms);
  const { charge_mah: total, duration_ms: duration } = result;
  return [
    table(
      ["By state", "time", "current", "charge"],
      result.by_state.map((state) => ({
        ...state,
        name: state.name + (state.measured ? " (measured)" : ""),
      })),
      ({ mah }) => mah,
      total,
      ({ mah, ms }) => [formatSpan(ms * MS), mean(mah, ms), formatCharge(mah)],
    ),
    table(
      ["By part", "average", "charge"],
      result.by_part,
      ({ mah }) => mah,
      total,
      ({ mah }) => [mean(mah, duration), formatCharge(mah)],
    ),
    table(
      ["Kept awake by", "time"],
      result.kept_awake,
      ({ ms }) => ms,
      duration,
      ({ ms }) => [formatSpan(ms * MS)],
    ),
  ].filter(({ rows }) => rows.length > 0);
}

export function verdict({ passed, expectations, failed, violations }: SimResult): string {
  if (violations > 0) return "FAILED: the firmware broke a rule of the chip model";
  const all = `${expectations} expectation${expectations === 1 ? "" : "s"}`;
  if (!passed) return `FAILED: ${failed} of ${all}`;
  return expectations === 0 ? "Done: no expectations" : `Passed: ${all}`;
}
