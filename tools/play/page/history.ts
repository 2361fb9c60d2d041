/** What the page remembers of a run, in bounded memory. */
import { lastAtOrBefore } from "../../report/page/data.js";
import { isLit, type SignalValue } from "../../scenario/signals.js";
import type { Frame, Position } from "../messages.js";

const MAX_POINTS = 200_000;

/** Values in order of time. */
class Series<Value> {
  times: number[] = [];
  values: Value[] = [];

  /** When it is full, the older half loses every other pair, so that on and off still alternate. */
  add(atUs: number, value: Value): void {
    this.times.push(atUs);
    this.values.push(value);
    if (this.times.length < MAX_POINTS) return;
    const stays = (_: unknown, i: number): boolean => i >= MAX_POINTS / 2 || i % 4 < 2;
    this.times = this.times.filter(stays);
    this.values = this.values.filter(stays);
  }
}

export class History {
  nowUs = 0;
  position: Position = { imageTag: 0 };
  readonly latest = new Map<string, SignalValue>();
  readonly signals = new Map<string, Series<SignalValue>>();
  private readonly charge = new Series<number>();

  add({ nowUs, changes, samples, position }: Frame): void {
    this.position = position;
    this.nowUs = nowUs;
    for (const [atUs, signal, value] of changes) {
      const series = this.signals.get(signal) ?? new Series();
      series.add(atUs, value);
      this.signals.set(signal, series);
      this.latest.set(signal, value);
    }
    for (const [atUs, charge] of samples) this.charge.add(atUs, charge);
  }

  /** A signal's value over a stretch of time. If it was lit at all, that is what counts. */
  during(signal: string, fromUs: number, toUs: number): SignalValue | undefined {
    const series = this.signals.get(signal);
    if (!series) return undefined;
    const first = lastAtOrBefore(series.times, fromUs);
    const last = lastAtOrBefore(series.times, toUs);
    const isDark = last > Math.max(first, 0) && !isLit(series.values[last]);
    return series.values[isDark ? last - 1 : last];
  }

  sinceUs(signal: string): number {
    return this.signals.get(signal)?.times.at(-1) ?? 0;
  }

  averageMa(fromUs: number, toUs: number): number {
    const startUs = Math.max(0, fromUs);
    if (toUs <= startUs) return 0;
    return ((this.chargeAt(toUs) - this.chargeAt(startUs)) / (toUs - startUs)) * 1e6;
  }

  private chargeAt(atUs: number): number {
    const { times, values } = this.charge;
    const i = lastAtOrBefore(times, atUs);
    if (i < 0 || i === times.length - 1) return values[i] ?? 0;
    return (
      values[i] + ((values[i + 1] - values[i]) * (atUs - times[i])) / (times[i + 1] - times[i])
    );
  }
}
