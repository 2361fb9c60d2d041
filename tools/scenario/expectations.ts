/**
 * Judges expectations as the signals change. One that lasts covers its own time up to, but not
 * including, its end, so a step at that very time may change the signal.
 */
import { quote } from "../errors.js";
import type { LogLine } from "../sim/events.js";
import { formatDuration, MS } from "../text/units.js";
import type { Observer } from "./observer.js";
import type { SignalTable } from "./signal-table.js";
import { isLit, isZero, type SignalValue } from "./signals.js";
import type { Expectation, Step } from "./steps.js";

const BLINK_SLACK_US = 3 * MS;

/** `seen` completes the sentence "at this time, …". */
export type OnFailure = (step: Step, atUs: number, seen: string) => void;

interface Watch {
  step: Step;
  untilUs: number;
  /** Returns what is wrong with a change, if anything. */
  judge(atUs: number, value: SignalValue, rose: boolean): string | undefined;
  /** When it fails if nothing changes, and why. */
  overdue?(): { atUs: number; seen: string };
}

interface Track {
  value: SignalValue;
  roseAtUs: number;
  watches: Watch[];
}

type Blinking = Extract<Expectation, { kind: "expect-blinks" }>;

function blinkWatch(step: Step, { signal, periodUs, untilUs }: Blinking, track: Track): Watch {
  // A span shorter than the period need hold no rise, so it is judged by the one before it.
  const short = untilUs - step.atUs <= periodUs + BLINK_SLACK_US;
  let lastUs = short ? Math.max(track.roseAtUs, -periodUs) : step.atUs;
  let measuring = short && lastUs >= 0;
  return {
    step,
    untilUs,
    judge(atUs, _value, rose) {
      if (!rose) return undefined;
      const gapUs = atUs - lastUs;
      const early = measuring && gapUs < periodUs - BLINK_SLACK_US;
      lastUs = atUs;
      measuring = true;
      return early ? `${signal} rose again after only ${formatDuration(gapUs)}` : undefined;
    },
    overdue: () => ({
      atUs: Math.max(step.atUs, lastUs + periodUs + BLINK_SLACK_US),
      seen:
        lastUs < 0
          ? `${signal} had never risen from 0`
          : `${signal} had not risen from 0 since ${formatDuration(lastUs)}`,
    }),
  };
}

export class Expectations implements Observer {
  private readonly tracks = new Map<string, Track>();
  /** Texts that some `expect log` looks for, and whether a line had them since the last action. */
  private readonly logged = new Map<string, boolean>();
  /** No watch ends, or is overdue, before this. */
  private nextCheckUs = Infinity;

  constructor(
    private readonly table: SignalTable,
    logTexts: Iterable<string>,
    private readonly fail: OnFailure,
  ) {
    for (const text of logTexts) this.logged.set(text.toLowerCase(), false);
  }

  /** Every signal must be given once before the first expectation. */
  change(atUs: number, signal: string, value: SignalValue): void {
    this.advance(atUs);
    const track = this.tracks.get(signal);
    if (!track) {
      this.tracks.set(signal, { value, roseAtUs: -Infinity, watches: [] });
      return;
    }
    const rose = isZero(track.value) && isLit(value);
    track.value = value;
    if (rose) track.roseAtUs = atUs;
    if (track.watches.length === 0) return;
    track.watches = track.watches.filter((watch) => {
      const seen = watch.judge(atUs, value, rose);
      if (seen !== undefined) this.fail(watch.step, atUs, seen);
      return seen === undefined;
    });
  }

  log(_atUs: number, { text }: LogLine): void {
    this.searchLine(text);
  }

  outcome(_atUs: number, _ok: boolean, message: string): void {
    this.searchLine(message);
  }

  end(atUs: number): void {
    this.advance(atUs);
  }

  /** `expect log` searches only what follows the latest action. */
  action(atUs: number): void {
    this.advance(atUs);
    for (const text of this.logged.keys()) this.logged.set(text, false);
  }

  expect(step: Step, expectation: Expectation): void {
    const { atUs } = step;
    this.advance(atUs);
    if (expectation.kind === "expect-log") {
      const { text, logged } = expectation;
      if (this.logged.get(text.toLowerCase()) === logged) return;
      const seen = `${logged ? "no" : "a"} log line since the last input had ${quote(text)}`;
      this.fail(step, atUs, seen);
      return;
    }
    const { signal, untilUs = atUs } = expectation;
    const track = this.tracks.get(signal);
    if (!track) throw new Error(`the simulator has no signal "${signal}"`);
    if (expectation.kind === "expect-blinks") {
      this.watch(track, blinkWatch(step, expectation, track));
      return;
    }
    const matches = this.table.matcher(signal, expectation.value);
    if (!matches(track.value)) this.fail(step, atUs, `${signal} was ${track.value}`);
    else if (untilUs > atUs) {
      this.watch(track, {
        step,
        untilUs,
        judge: (_, value) => (matches(value) ? undefined : `${signal} became ${value}`),
      });
    }
  }

  private searchLine(line: string): void {
    for (const text of this.logged.keys()) {
      if (line.toLowerCase().includes(text)) this.logged.set(text, true);
    }
  }

  /** Closes what has ended or is overdue by now. */
  private advance(nowUs: number): void {
    if (nowUs < this.nextCheckUs) return;
    this.nextCheckUs = Infinity;
    for (const track of this.tracks.values()) {
      track.watches = track.watches.filter((watch) => {
        const late = watch.overdue?.();
        if (late && late.atUs < Math.min(nowUs, watch.untilUs)) {
          this.fail(watch.step, late.atUs, late.seen);
          return false;
        }
        if (watch.untilUs <= nowUs) return false;
        this.nextCheckUs = Math.min(this.nextCheckUs, watch.untilUs, late?.atUs ?? Infinity);
        return true;
      });
    }
  }

  private watch(track: Track, watch: Watch): void {
    track.watches.push(watch);
    const lateUs = watch.overdue?.().atUs ?? Infinity;
    this.nextCheckUs = Math.min(this.nextCheckUs, watch.untilUs, lateUs);
  }
}
