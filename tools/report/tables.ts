/** A result as rows of text, for the terminal and the page alike. */
import type { SimResult } from "../scenario/result.js";
import { MS } from "../text/units.js";
import { formatCharge, formatCurrent, formatLife, formatShare, formatSpan } from "./figures.js";

const MS_PER_HOUR = 3_600_000;
const MINOR_SHARE = 0.001;

/** `share` is from 0 to 1. A minor row is too small to matter, in charge and in time. */
type Row = { cells: string[]; share: number; minor: boolean };

export interface Table {
  heading: string[];
  rows: Row[];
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
  const { charge_mah: totalMah, duration_ms: durationMs } = result;
  const awakeMs = result.kept_awake.reduce((sum, { ms }) => sum + ms, 0);
  const mean = (mah: number, ms: number): string => formatCurrent((mah * MS_PER_HOUR) / ms);
  const row = (cells: string[], part: number, whole: number, ms: number = 0): Row => ({
    cells: [...cells, formatShare(part, whole)],
    share: whole > 0 ? part / whole : 0,
    minor: part < MINOR_SHARE * whole && ms < MINOR_SHARE * durationMs,
  });
  const states = result.by_state.map(({ name, measured, mah, ms }) => {
    const label = measured ? `${name} (measured)` : name;
    return row([label, formatSpan(ms * MS), mean(mah, ms), formatCharge(mah)], mah, totalMah, ms);
  });
  const parts = result.by_part.map(({ name, mah }) =>
    row([name, mean(mah, durationMs), formatCharge(mah)], mah, totalMah),
  );
  const causes = result.kept_awake.map(({ name, ms }) =>
    row([name, formatSpan(ms * MS)], ms, awakeMs, ms),
  );
  return [
    { heading: ["By state", "time", "current", "charge", "share"], rows: states },
    { heading: ["By part", "average", "charge", "share"], rows: parts },
    { heading: ["Kept awake by", "time", "share"], rows: causes },
  ].filter(({ rows }) => rows.length > 0);
}

export function verdict({ passed, expectations, failed, violations }: SimResult): string {
  if (violations > 0) return "FAILED: the firmware broke a rule of the chip model";
  const all = `${expectations} expectation${expectations === 1 ? "" : "s"}`;
  if (!passed) return `FAILED: ${failed} of ${all}`;
  return expectations === 0 ? "Done: no expectations" : `Passed: ${all}`;
}
