/** Follows a device that is left alone, until it rests or comes to a state of an earlier run. */
import { MS } from "../text/units.js";
import { type Breach, type Finding, type Played, wholeMs } from "./breach.js";
import { type Keys, Merger } from "./merge.js";
import { Rest, WINDOW_US } from "./rest.js";
import type { Trial } from "./trial.js";
import { Waking } from "./waking.js";

/** How far "just before" and "just after" are from a deadline, at least. */
const NEAR_US = MS / 2;

/** In a trial's steps: what any run costs, and the most for one of the deep search or another. */
const RUN_STEPS = 150;
const MOST_STEPS = { thorough: 20e6, shallow: 2e6 };

/** A time at which to try events. */
export interface Moment {
  atUs: number;
  /** No run has been in this declared state with these environment before. */
  isNewPhase: boolean;
}

function isNew(seen: Set<number>, key: number): boolean {
  return seen.size < seen.add(key).size;
}

export class Follower {
  readonly merger: Merger;
  runs = 0;
  /** Runs that were given up before they had come to rest. */
  cutShort = 0;
  /** For each state's key, the first run to reach it. */
  private readonly owners = new Map<number, number>();
  private readonly situations = new Set<number>();
  private readonly phases = new Set<number>();
  private readonly rest: Rest;
  private readonly waking: Waking;

  constructor(private readonly trial: Trial) {
    this.merger = new Merger(trial);
    this.rest = new Rest(trial);
    this.waking = new Waking(trial);
  }

  get states(): number {
    return this.owners.size;
  }

  get effort(): number {
    return this.trial.steps + RUN_STEPS * this.runs;
  }

  /** `last` has just been played. The finding's events are those that it took besides. */
  follow(last: Played | undefined): { moments: Moment[]; finding?: Finding } {
    const { trial } = this;
    const moments: Moment[] = [];
    const offer = (atUs: number, isNewPhase = false): void => {
      if (atUs > (moments.at(-1)?.atUs ?? 0)) moments.push({ atUs, isNewPhase });
    };
    const offerDeadline = (atUs: number): void => {
      offer(wholeMs(atUs - NEAR_US, Math.floor));
      offer(atUs);
    };
    this.runs++;
    const lastStep = trial.steps + MOST_STEPS[trial.subject.isThorough ? "thorough" : "shallow"];
    let changedUs = last ? last.atUs + last.move.lastsUs : 0;
    let isDeadline = false;
    let wasAsleep = trial.isAsleep;
    let verdict: Finding | boolean = false;
    while (!trial.breach) {
      const afterUs = wholeMs(changedUs + NEAR_US, Math.ceil);
      trial.runUntil(afterUs - 1);
      trial.look();
      const keys = this.merger.keys();
      const isNewSituation = isNew(this.situations, keys.situation);
      const isNewPhase = isNew(this.phases, keys.phase);
      if (isNewSituation && isDeadline) offerDeadline(changedUs);
      if (isNewSituation || isNewPhase) offer(afterUs, isNewPhase);
      verdict = !trial.breach && this.judge(keys, wasAsleep);
      if (verdict !== false) break;
      if (trial.steps > lastStep) {
        this.cutShort++;
        break;
      }

      wasAsleep = trial.isAsleep;
      const limitUs = wasAsleep && !trial.isDormant ? Infinity : trial.now + WINDOW_US;
      changedUs = trial.runToChange(limitUs);
      isDeadline = changedUs < limitUs;
      if (isNewSituation && isDeadline) offerDeadline(changedUs);
    }
    trial.onSpan = undefined;
    if (typeof verdict === "object") return { moments, finding: verdict };
    return { moments, finding: trial.breach && { breach: trial.breach, events: [] } };
  }

  /** True: the run is over. False: go on. */
  private judge(keys: Keys, wasAsleep: boolean): Finding | boolean {
    const { trial, owners, rest, waking } = this;
    const owner = owners.get(keys.state);
    waking.notice();
    if (owner !== undefined && owner !== this.runs) return !trial.monitor.isWaiting(trial.values);
    if (owner === undefined) {
      owners.set(keys.state, this.runs);
      const finding = trial.isAsleep && waking.fromDeepSleep(wasAsleep);
      if (finding) return finding;
      rest.news(keys);
      trial.onSpan = rest.span;
    }
    if (trial.isDormant) return trial.now > trial.monitor.dueUs;
    const verdict: Breach | boolean = owner !== undefined && rest.again(keys);
    if (verdict === true) return waking.fromRest() ?? true;
    return verdict && { breach: verdict, events: [] };
  }
}
