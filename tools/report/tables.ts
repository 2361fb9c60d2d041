/** A result as rows of text, for the terminal and the page alike. */
import type { SimResult } from "../scenario/result.js";
import { MS } from "../text/units.js";
import { formatCharge, formatCurrent, formatLife, formatShare, formatSpan } from "./figures.js";

const MS_PER_HOUR = 3_600_000;
const MINOR_SHARE = 0.001;

export interface Table {
  heading: string[];
  /** `share` is from 0 to 1. A minor row is too small to matter, in charge and in time. */
  rows: { cells: string[]; share: number; minor: boolean }[];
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

/** What a reader must know to trust the average. */
export function caveats(result: SimResult): string[] {
  const { average_ma_by_board_light_sleep: ma, battery_mah: capacity } = result;
  const lines = result.loads_without_current.map(
    (load) => `The board file gives ${load} no current, so it counts as 0 mA.`,
  );
  if (ma === null) return lines;
  const life = capacity === null ? "" : `, so ${formatLife(capacity / ma / 24)}`;
  return [...lines, `By the board's own figure for light sleep: ${formatCurrent(ma)}${life}.`];
}

export function breakdown(result: SimResult): Table[] {
  const table = <Item extends { name: string; ms?: number }>(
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
      minor: part(item) < MINOR_SHARE * whole && (item.ms ?? 0) < MINOR_SHARE * result.duration_ms,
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
      result.kept_awake.reduce((sum, { ms }) => sum + ms, 0),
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
