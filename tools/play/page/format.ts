/** Figures as the page shows them. */
import { DAY, HOUR, MINUTE, MS, SECOND } from "../../text/units.js";

function digits(count: number, width: number): string {
  return String(Math.floor(count)).padStart(width, "0");
}

/** `0:03:10.200`, or `2d 0:03:10.200`. */
export function formatClock(us: number): string {
  const days = us >= DAY ? `${Math.floor(us / DAY)}d ` : "";
  const [hours, minutes] = [digits((us % DAY) / HOUR, 1), digits((us % HOUR) / MINUTE, 2)];
  const [seconds, ms] = [digits((us % MINUTE) / SECOND, 2), digits((us % SECOND) / MS, 3)];
  return `${days}${hours}:${minutes}:${seconds}.${ms}`;
}

export function formatCurrent(ma: number): string {
  if (ma <= 0) return "0 mA";
  const rounded = Number(ma.toPrecision(3));
  return rounded < 1 ? `${Number((ma * 1000).toPrecision(3))} µA` : `${rounded} mA`;
}

export function formatLife(hours: number): string {
  const rounded = (count: number): number => Number(count.toPrecision(2));
  if (hours < 48) return `${rounded(hours)} hours`;
  const days = hours / 24;
  return hours < 730 * 24 ? `${rounded(days)} days` : `${rounded(days / 365)} years`;
}
