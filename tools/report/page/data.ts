/** What the page is given to draw. Times are microseconds, each counted from the one before. */
import type { SignalKind } from "../../scenario/signals.js";

/** Stands for changes too close together to keep. */
export const BUSY = "changing";

export interface LaneData {
  name: string;
  kind: SignalKind | "input";
  values: string[];
  gaps: number[];
  /** Places in `values`. */
  picks: number[];
}

export interface PageData {
  durationUs: number;
  lanes: LaneData[];
  /** The mean current over each gap. What is shorter than the resolution was averaged out. */
  current: { gaps: number[]; ma: number[]; resolutionUs: number };
  failuresUs: number[];
}

export function toGaps(times: number[]): number[] {
  return times.map((time, i) => Math.round(time) - Math.round(times[i - 1] ?? 0));
}

export function toTimes(gaps: number[]): number[] {
  let time = 0;
  return gaps.map((gap) => (time += gap));
}

/** The place of the last time that is not after `us`, or -1. */
export function lastAtOrBefore(times: number[], us: number): number {
  let [low, high] = [-1, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= us) low = middle;
    else high = middle - 1;
  }
  return low;
}
