/** Figures for people to read: three digits, in a unit that suits them. */
import { formatDuration, MINUTE, MS, SECOND } from "../text/units.js";

export function significant(value: number): string {
  return String(value >= 1000 ? Math.round(value) : Number(value.toPrecision(3)));
}

function milli(value: number, unit: string): string {
  if (value < 1e-5) return value > 0 ? `<0.01 µ${unit}` : `0 m${unit}`;
  return value < 0.9995
    ? `${significant(value * 1000)} µ${unit}`
    : `${significant(value)} m${unit}`;
}

export function formatCurrent(ma: number): string {
  return milli(ma, "A");
}

export function formatCharge(mah: number): string {
  return milli(mah, "Ah");
}

export function formatLife(days: number): string {
  return days < 2 ? `${significant(days * 24)} hours` : `${significant(days)} days`;
}

export function formatShare(part: number, whole: number): string {
  const percent = whole > 0 ? (100 * part) / whole : 0;
  return percent > 0 && percent < 0.1 ? "<0.1%" : `${percent.toFixed(1)}%`;
}

/** A length of time, without the digits that do not matter at its size. */
export function formatSpan(us: number): string {
  const grain = us >= MINUTE ? SECOND : us >= 10 * MS ? MS : 1;
  return formatDuration(Math.round(us / grain) * grain);
}

/** Keeps a user's text from moving the terminal's cursor or changing its colours. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Lines of aligned columns: the first to the left, the others to the right. */
export function columns(rows: string[][]): string[] {
  const width = (i: number): number => Math.max(...rows.map((row) => row[i]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, i) => (i === 0 ? cell.padEnd(width(i)) : cell.padStart(width(i) + 3)))
      .join("")
      .trimEnd(),
  );
}
