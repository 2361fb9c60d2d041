/** Decides which states count as equal, by giving each a key. docs/check.md says what a key omits. */
import { RoleKind } from "../abi/constants.js";
import { rolesOf } from "../board/board.js";
import type { SignalValue } from "../scenario/signals.js";
import type { Trial } from "./trial.js";

/** A word that has had more values than this is a counter, and only counts as 0 or not. */
export const COUNTER_VALUES = 16;

/** Two 32-bit hashes, which make a 53-bit key. */
class Hash {
  private low = 0;
  private high = 0;

  add(word: number): void {
    const low = Math.imul(this.low ^ word, 0x9e3779b1) + 1;
    const high = Math.imul(this.high + word, 0x85ebca6b) + 1;
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  }

  get value(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }
}

/** Learns which words of a region are counters. */
class Region {
  private readonly latest: number[] = [];
  private readonly seen: (Set<number> | null)[] = [];

  addTo(hash: Hash, words: Int32Array): void {
    const { latest, seen } = this;
    for (let i = 0; i < words.length; i++) {
      const word = words[i];
      if (i === seen.length) seen.push(new Set([(latest[i] = word)]));
      if (word !== latest[i] && (seen[i]?.add((latest[i] = word)).size ?? 0) > COUNTER_VALUES)
        seen[i] = null;
      hash.add(seen[i] === null && word !== 0 ? 1 : word);
    }
  }

  get counters(): number {
    return this.seen.filter((values) => values === null).length;
  }
}

export class Merger {
  private readonly regions = { rtc: new Region(), variables: new Region(), memory: new Region() };
  private readonly numbers = new Map<SignalValue, number>();
  private readonly names: string[];

  constructor(private readonly trial: Trial) {
    const { board, surroundings } = trial.subject;
    const outputs = rolesOf(board, RoleKind.Output).map(({ name }) => name);
    this.names = ["chip", "radio", "tower.keys", ...outputs, ...surroundings.levers.keys()];
  }

  get counters(): number {
    return Object.values(this.regions).reduce((sum, region) => sum + region.counters, 0);
  }

  /** The declared state and the surroundings, and no more. */
  phase(): number {
    const { values } = this.trial;
    const hash = new Hash();
    hash.add(this.number(values.state));
    for (const name of this.trial.subject.surroundings.levers.keys())
      hash.add(this.number(values[name]));
    hash.add(this.number(values.chip));
    return hash.value;
  }

  /** Call the trial's `look` first. */
  key(): number {
    const { trial, regions } = this;
    const { inspector, values } = trial;
    const hash = new Hash();
    for (const name of this.names) hash.add(this.number(values[name]));
    for (const since of trial.monitor.since) hash.add(since >= 0 ? 1 : 0);
    regions.rtc.addTo(hash, inspector.rtcWords);
    if (!inspector.isLoaded) {
      hash.add(values.chip === "on" ? this.number(values.wake) : Number(trial.isDormant));
      hash.add(trial.wakePins);
      return hash.value;
    }
    hash.add(
      +inspector.isSleepRequested +
        2 * +inspector.isSleepPostponed +
        4 * +inspector.allowsLightSleep +
        8 * +trial.hasNewActivity,
    );
    regions.variables.addTo(hash, inspector.variables);
    regions.memory.addTo(hash, inspector.memory(trial.subject.image.memoryBytes));
    this.addTimers(hash, inspector.timersUs);
    return hash.value;
  }

  /** Which timers run, and in what order they are due. */
  private addTimers(hash: Hash, timersUs: number[]): void {
    for (const dueUs of timersUs) {
      let rank = 0;
      if (dueUs !== Infinity) for (const otherUs of timersUs) if (otherUs <= dueUs) rank++;
      hash.add(rank);
    }
  }

  private number(value: SignalValue): number {
    let number = this.numbers.get(value);
    if (number === undefined) this.numbers.set(value, (number = this.numbers.size));
    return number;
  }
}
