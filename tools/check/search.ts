/**
 * The search. A *run* is what follows an event when the device is then left alone. Each state of a
 * run that no earlier run has been in offers *moments*, and at each moment every event starts a run
 * of its own. It goes a level at a time, so the first breach has the fewest events.
 *
 * Only the tree of events is kept. Each level walks it again, so few snapshots are alive at once.
 */
import { MS, SECOND, formatDuration } from "../text/units.js";
import { type Breach, expecting } from "./breach.js";
import { Merger } from "./merge.js";
import { Rest, WINDOW_US } from "./rest.js";
import { lineOf, type Move } from "./surroundings.js";
import { type Saved, type Subject, Trial } from "./trial.js";

/** How far "just before" and "just after" are from a deadline, at least. */
const NEAR_US = MS / 2;
const WAKE_US = SECOND;

export interface Played {
  move: Move;
  atUs: number;
}

export interface Finding {
  breach: Breach;
  events: Played[];
}

interface Moment {
  atUs: number;
  withUntimed: boolean;
  /** The runs that start here and have moments of their own. */
  runs: Run[];
}

interface Run {
  /** Null for the run from power-on. */
  move: Move | null;
  moments: Moment[];
}

function wholeMs(atUs: number, round: (ms: number) => number): number {
  return round(atUs / MS) * MS;
}

export class Search {
  /** The declared states that some run has been in. */
  readonly reached = new Set<string>();
  runs = 0;
  finding?: Finding;
  private readonly trial: Trial;
  private readonly merger: Merger;
  private readonly rest: Rest;
  /** For each state's key, the first run to reach it. */
  private readonly owners = new Map<number, number>();
  private readonly phases = new Set<number>();
  private readonly path: Played[] = [];
  private readonly root: Run = { move: null, moments: [] };
  private powerOn!: Saved;

  constructor(
    private readonly subject: Subject,
    settings: Map<string, number>,
  ) {
    this.trial = new Trial(subject, settings);
    this.merger = new Merger(this.trial);
    this.rest = new Rest(this.trial, settings);
  }

  get states(): number {
    return this.owners.size;
  }

  get counters(): number {
    return this.merger.counters;
  }

  /** No state is left that has not had every event tried in it. */
  get isExhausted(): boolean {
    return this.root.moments.length === 0;
  }

  /** Adds the runs of `level` events; take the levels in turn, from 0. It yields after each moment. */
  *deepen(level: number): Generator<void> {
    if (level === 0) {
      this.powerOn = this.trial.save();
      this.root.moments = this.leaveAlone();
    } else {
      this.trial.load(this.powerOn);
      yield* this.walk(this.root, level);
    }
  }

  /** The trial stands at the start of `run`. What has no new state below it is pruned. */
  private *walk(run: Run, eventsLeft: number): Generator<void> {
    const { trial, path } = this;
    let saved = trial.save();
    for (const moment of run.moments) {
      trial.load(saved);
      trial.runUntil(moment.atUs - 1);
      // A blocking call may span the moment. The event then interrupts it, from an earlier snapshot.
      if (trial.now < moment.atUs) saved = trial.save();
      const atUs = Math.max(moment.atUs, saved.world.now + 1);
      if (eventsLeft === 1) {
        const moves = this.subject.surroundings.moves.filter(
          (move) => (moment.withUntimed || !move.untimed) && trial.allows(move),
        );
        moment.runs = moves.map((move) => ({ move, moments: [] }));
      }
      for (const next of moment.runs) {
        const move = next.move as Move;
        trial.load(saved);
        trial.play(move, atUs);
        path.push({ move, atUs });
        if (eventsLeft === 1) next.moments = this.leaveAlone();
        else yield* this.walk(next, eventsLeft - 1);
        if (this.finding) return;
        path.pop();
      }
      moment.runs = moment.runs.filter(({ moments }) => moments.length > 0);
      yield;
    }
    run.moments = run.moments.filter(({ runs }) => runs.length > 0);
  }

  /** Runs on until it rests or joins an earlier run, which did. Returns the moments of its new states. */
  private leaveAlone(): Moment[] {
    const { trial, merger, owners, rest } = this;
    const id = ++this.runs;
    const moments: Moment[] = [];
    const offer = (atUs: number, withUntimed = false): void => {
      if (atUs > (moments.at(-1)?.atUs ?? 0)) moments.push({ atUs, withUntimed, runs: [] });
    };
    let changedUs = this.path.at(-1)?.atUs ?? 0;
    changedUs += this.path.at(-1)?.move.lastsUs ?? 0;
    let wasAsleep = trial.values.chip === "deep-sleep";
    let verdict: Breach | boolean = false;
    while (verdict === false && !trial.breach) {
      const afterUs = wholeMs(changedUs + NEAR_US, Math.ceil);
      trial.runUntil(afterUs - 1);
      trial.look();
      const key = merger.key();
      const owner = owners.get(key);
      const isAsleep = trial.values.chip === "deep-sleep";
      this.reached.add(trial.values.state as string);
      if (owner === undefined) {
        owners.set(key, id);
        offer(afterUs, this.phases.size < this.phases.add(merger.phase()).size);
        if (isAsleep && !wasAsleep && !trial.breach)
          verdict = this.tryWaking(wholeMs(trial.now + 1, Math.ceil));
        rest.news(key);
        trial.onSpan = (values, fromUs, toUs): void => rest.span(values, fromUs, toUs);
      } else if (owner === id) verdict = rest.again(key);
      else verdict = !trial.monitor.isWaiting(trial.now);
      if (verdict !== false || (trial.isDormant && !trial.monitor.isWaiting(trial.now))) break;

      wasAsleep = isAsleep;
      const limitUs = isAsleep && !trial.isDormant ? Infinity : trial.now + WINDOW_US;
      changedUs = trial.runToChange(limitUs);
      if (owner === undefined && changedUs < limitUs) {
        offer(wholeMs(changedUs - NEAR_US, Math.floor));
        offer(changedUs);
      }
    }
    trial.onSpan = undefined;
    const breach = trial.breach ?? (typeof verdict === "object" ? verdict : undefined);
    if (breach) this.finding = { breach, events: [...this.path] };
    return moments;
  }

  /** The chip has just gone to sleep. Some input whose line is idle must be able to end that. */
  private tryWaking(atUs: number): Breach | false {
    const { trial } = this;
    const all = this.subject.surroundings.moves.filter(
      ({ event, lastsUs }) => event === "press" && lastsUs === 0,
    );
    const line = ({ sets }: Move): string => lineOf(sets?.[0] ?? "");
    const presses = all.filter((move) =>
      all.every((other) => line(other) !== line(move) || trial.allows(other)),
    );
    const saved = trial.save();
    const { onSpan } = trial;
    trial.onSpan = undefined;
    const boots = trial.values.boots as number;
    const wakes = presses.some((move) => {
      trial.play(move, atUs);
      const woke = trial.values.boots !== boots;
      trial.load(saved);
      return woke;
    });
    trial.onSpan = onSpan;
    if (wakes || presses.length === 0) return false;
    this.path.push({ move: presses[0], atUs });
    const message = `No press ends the deep sleep that began at ${formatDuration(atUs - MS)}.`;
    return {
      property: "wakes",
      message,
      atUs: atUs + WAKE_US,
      proof: expecting("boots", boots + 1),
    };
  }
}
