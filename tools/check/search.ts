/**
 * The search. A *run* is what follows an event when the device is then left alone. Each state of a
 * run that no earlier run has been in offers *moments*, and at each moment every event starts a run
 * of its own. It goes a level at a time, so the first breach has the fewest events.
 *
 * Only the tree of events is kept. Each level walks it again, so few snapshots are alive at once.
 */
import type { Move } from "../scenario/extension.js";
import { MS } from "../text/units.js";
import type { Finding, TimedMove } from "./breach.js";
import { Follower, type Moment } from "./follow.js";
import type { Subject } from "./subject.js";
import { type Saved, MonitoredDevice } from "./monitored-device.js";

/** Up to this many events into a run, slow events too are tried at every moment. */
const EVERY_MOMENT_EVENTS = 1;
/** Running this long again costs less than a snapshot. */
const RERUN_US = 3 * MS;

interface Fork extends Moment {
  /** The runs that start here and have moments of their own. */
  runs?: Run[];
}

interface Run {
  move: Move;
  forks: Fork[];
}

export class Search {
  readonly follower: Follower;
  finding?: Finding;
  readonly device: MonitoredDevice;
  private readonly path: TimedMove[] = [];
  private readonly powerOn: Saved;
  private readonly root = { forks: [] as Fork[] };

  constructor(readonly subject: Subject) {
    this.device = new MonitoredDevice(subject);
    this.follower = new Follower(this.device);
    this.powerOn = this.device.save();
  }

  /** No state is left that has not had every event tried in it. */
  get isExhausted(): boolean {
    return this.root.forks.length === 0;
  }

  /** Adds the runs of `level` events; take the levels in turn, from 0. It yields after each moment. */
  *deepen(level: number): Generator<void> {
    if (level === 0) this.root.forks = this.leaveAlone();
    else yield* this.walk(this.root, level, () => this.device.load(this.powerOn));
  }

  /** `begin` puts the device at the start of `run`. What has no new state below it is pruned. */
  private *walk(run: Pick<Run, "forks">, eventsLeft: number, begin: () => void): Generator<void> {
    const { device, path } = this;
    let saved: Saved | undefined;
    for (const fork of run.forks) {
      const from = (saved = this.approach(fork.atUs, saved, begin));
      const atUs = Math.max(fork.atUs, from.world.now + 1);
      device.load(from);
      fork.runs ??= this.movesAt(fork).map((move) => ({ move, forks: [] }));
      for (const next of fork.runs) {
        const play = (): void => {
          device.load(from);
          device.play(next.move, atUs);
        };
        path.push({ move: next.move, atUs });
        if (eventsLeft > 1) yield* this.walk(next, eventsLeft - 1, play);
        else {
          play();
          next.forks = this.leaveAlone();
        }
        if (this.finding) return;
        path.pop();
      }
      fork.runs = fork.runs.filter(({ forks }) => forks.length > 0);
      yield;
    }
    run.forks = run.forks.filter(({ runs }) => runs?.length !== 0);
  }

  /** A snapshot from shortly before a moment, given the one for the moment before. */
  private approach(atUs: number, saved: Saved | undefined, begin: () => void): Saved {
    const { device } = this;
    if (saved && atUs - saved.world.now <= RERUN_US) return saved;
    if (saved) device.load(saved);
    else begin();
    device.runUntil(atUs - 1);
    if (device.now < atUs) return device.save();
    // A blocking call spans the moment. The event then interrupts it, from an earlier snapshot.
    if (saved) return saved;
    begin();
    return device.save();
  }

  private movesAt({ isNewPhase }: Moment): Move[] {
    const withSlow =
      isNewPhase || (this.subject.isThorough && this.path.length < EVERY_MOMENT_EVENTS);
    return this.subject.environment.moves.filter(
      (move) => (withSlow || !move.slow) && this.device.allows(move),
    );
  }

  private leaveAlone(): Moment[] {
    const { moments, finding } = this.follower.follow(this.path.at(-1));
    if (finding) this.finding = { ...finding, events: [...this.path, ...finding.events] };
    return moments;
  }
}
