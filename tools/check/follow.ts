/** Follows a device that is left alone, until it rests or comes to a state of an earlier run. */
import { MS } from "../text/units.js";
import { type Breach, type Finding, type TimedMove, wholeMs } from "./breach.js";
import { type Keys, Merger } from "./merge.js";
import { Rest, WINDOW_US } from "./rest.js";
import type { MonitoredDevice } from "./monitored-device.js";
import { Waking } from "./waking.js";

/** How far "just before" and "just after" are from a deadline, at least. */
const NEAR_US = MS / 2;

/** In steps (see MonitoredDevice): the fixed cost of a run, and the most that one run may take. */
const RUN_STEPS = 150;
const MOST_STEPS = { thorough: 20e6, shallow: 2e6 };

/** A time at which to try events. */
export interface Moment {
  atUs: number;
  /** No run has been in this declared state with the controls in these positions before. */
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

  constructor(private readonly device: MonitoredDevice) {
    this.merger = new Merger(device);
    this.rest = new Rest(device);
    this.waking = new Waking(device);
  }

  get states(): number {
    return this.owners.size;
  }

  get effort(): number {
    return this.device.steps + RUN_STEPS * this.runs;
  }

  /** `last` has just been played. A finding lists only the events that came after it. */
  follow(last: TimedMove | undefined): { moments: Moment[]; finding?: Finding } {
    const { device } = this;
    const moments: Moment[] = [];
    const offer = (atUs: number, isNewPhase = false): void => {
      if (atUs > (moments.at(-1)?.atUs ?? 0)) moments.push({ atUs, isNewPhase });
    };
    const offerDeadline = (atUs: number): void => {
      offer(wholeMs(atUs - NEAR_US, Math.floor));
      offer(atUs);
    };
    this.runs++;
    const lastStep = device.steps + MOST_STEPS[device.subject.isThorough ? "thorough" : "shallow"];
    let changedUs = last ? last.atUs + last.move.lastsUs : 0;
    let isDeadline = false;
    let wasAsleep = device.isAsleep;
    let verdict: Finding | boolean = false;
    while (!device.breach) {
      const afterUs = wholeMs(changedUs + NEAR_US, Math.ceil);
      device.runUntil(afterUs - 1);
      device.inspect();
      const keys = this.merger.keys();
      const isNewSituation = isNew(this.situations, keys.situation);
      const isNewPhase = isNew(this.phases, keys.phase);
      if (isNewSituation && isDeadline) offerDeadline(changedUs);
      if (isNewSituation || isNewPhase) offer(afterUs, isNewPhase);
      verdict = !device.breach && this.judge(keys, wasAsleep);
      if (verdict !== false) break;
      if (device.steps > lastStep) {
        this.cutShort++;
        break;
      }

      wasAsleep = device.isAsleep;
      const limitUs = wasAsleep && !device.cannotWake ? Infinity : device.now + WINDOW_US;
      changedUs = device.runToChange(limitUs);
      isDeadline = changedUs < limitUs;
      if (isNewSituation && isDeadline) offerDeadline(changedUs);
    }
    device.onSpan = undefined;
    if (typeof verdict === "object") return { moments, finding: verdict };
    return { moments, finding: device.breach && { breach: device.breach, events: [] } };
  }

  /** Returns a finding, or else whether the run is over. */
  private judge(keys: Keys, wasAsleep: boolean): Finding | boolean {
    const { device, owners, rest, waking } = this;
    const owner = owners.get(keys.state);
    waking.recordFirstState();
    if (owner !== undefined && owner !== this.runs) return !device.monitor.isWaiting(device.values);
    if (owner === undefined) {
      owners.set(keys.state, this.runs);
      const finding = device.isAsleep && waking.fromDeepSleep(wasAsleep);
      if (finding) return finding;
      rest.onNewState(keys);
      device.onSpan = rest.span;
    }
    if (device.cannotWake) return device.now > device.monitor.dueUs;
    const verdict: Breach | boolean = owner !== undefined && rest.onKnownState(keys);
    if (verdict === true) return waking.fromRest() ?? true;
    return verdict && { breach: verdict, events: [] };
  }
}
