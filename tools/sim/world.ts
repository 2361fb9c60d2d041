/** One clock and one air, for any number of devices. Times are microseconds. */
import { Agenda, type Alarm } from "./agenda.js";
import { copyState, type Stateful } from "./stateful.js";

/** State that is too large to copy whole at every snapshot. */
export interface Saver<Saved = unknown> {
  save(): Saved;
  load(saved: Saved): void;
}

export interface Snapshot {
  readonly now: number;
  readonly states: readonly (object | undefined)[];
  readonly saved: readonly unknown[];
}

export class World {
  readonly agenda = new Agenda();
  private readonly parts: Stateful[] = [this.agenda];
  private readonly savers: Saver[] = [];
  private readonly singletons = new Map<unknown, Stateful>();
  private scheduled: { at: number; run: () => void }[] = [];
  private readonly scheduleAlarm = this.alarm(() => this.runScheduled());
  private devices = 0;
  private running = false;

  get now(): number {
    return this.agenda.now;
  }

  /** Puts a part under snapshots. Add every part before the first one is taken. */
  add<Part extends Stateful>(part: Part): Part {
    this.parts.push(part);
    return part;
  }

  addSaver<Saved>(saver: Saver<Saved>): void {
    this.savers.push(saver);
  }

  /** This world's one instance of something that devices share, such as the air. */
  shared<Part extends Stateful>(kind: new (world: World) => Part): Part {
    if (!this.singletons.has(kind)) this.singletons.set(kind, this.add(new kind(this)));
    return this.singletons.get(kind) as Part;
  }

  /** For things that happen whatever any chip is doing. */
  alarm(handler: () => void): Alarm {
    return this.agenda.alarm(handler);
  }

  nextDeviceIndex(): number {
    return this.devices++;
  }

  /**
   * Calls `run` at exactly `time`, after whatever else is due then, even while firmware is inside a
   * blocking call. This is how inputs are given on time. A restore forgets these.
   */
  at(time: number, run: () => void): void {
    const place = this.scheduled.findLastIndex(({ at }) => at <= time) + 1;
    this.scheduled.splice(place, 0, { at: time, run });
    if (place === 0) this.scheduleAlarm.at(time);
  }

  /** Returns with every chip between steps: later than `time` if a blocking call spans it. */
  runUntil(time: number): void {
    if (this.running) throw new Error("the world is already running; use world.at()");
    this.running = true;
    try {
      this.agenda.runUntil(time);
    } finally {
      this.running = false;
    }
  }

  runFor(duration: number): void {
    this.runUntil(this.now + duration);
  }

  snapshot(): Snapshot {
    if (this.running) throw new Error("a snapshot can be taken only between runs");
    return {
      now: this.now,
      states: this.parts.map((part) => copyState(part.state)),
      saved: this.savers.map((saver) => saver.save()),
    };
  }

  /** Listeners are not told of what changes. */
  restore(snapshot: Snapshot): void {
    if (this.running) throw new Error("a snapshot can be restored only between runs");
    this.agenda.now = snapshot.now;
    snapshot.states.forEach((state, i) => state && (this.parts[i].state = copyState(state)));
    this.savers.forEach((saver, i) => saver.load(snapshot.saved[i]));
    this.scheduled = [];
    this.scheduleAlarm.clear();
  }

  private runScheduled(): void {
    if (this.agenda.nextAt <= this.now) return this.scheduleAlarm.at(this.now);
    const next = this.scheduled.shift();
    this.scheduleAlarm.at(this.scheduled.at(0)?.at ?? Infinity);
    next?.run();
  }
}
