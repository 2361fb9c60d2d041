import { ActivityTracker } from "./activity";
import { Event } from "./event";
import { declare_arrow, machine_is_in } from "./host/catnap";
import { EventKind, StateIndex } from "./host/constants";
import { hookEvents, partTarget, Target } from "./machine";
import { Setting } from "./settings";
import { enterAsPart, State } from "./state";
import { Duration, Timer } from "./time";
import { anyOfKind, indexOfTrigger, ofIdleTime } from "./trigger";

const NEVER: Duration = i32.MAX_VALUE;

/** Made with the first cascade, so that a policy with none spends no timer on it. */
let deadline = changetype<Timer>(0);

/** The shortest timeout, noted so that the answer to an input need not read the settings. */
let shortest: Duration = 0;

/** The cascade that a statechart entered last. Until then it is address 0, which has no states. */
let running = changetype<Cascade<State>>(0);

@unmanaged
class Step<Level> {
  constructor(
    readonly after: Setting,
    readonly level: Level,
    readonly above: Step<Level> | null,
  ) {}
}

/**
 * Levels that a device steps down through while it is left alone; any activity brings back the
 * first. A level is whatever the policy likes: a State, or a row of figures.
 *
 * At the first level, activity does not run the policy. It reads the timestamp at its deadline.
 */
@unmanaged
export class Cascade<Level> {
  /** In a statechart, a bit for each of its states. */
  private states: i32 = 0;

  constructor(
    private first: Level,
    private lowest: Step<Level> | null,
  ) {}

  static from<Level>(first: Level): Cascade<Level> {
    if (!deadline) deadline = Timer.create();
    return new Cascade<Level>(first, null);
  }

  /** A longer cascade, whose last level begins `after` the latest activity. */
  then(after: Setting, level: Level): Cascade<Level> {
    return new Cascade<Level>(this.first, new Step<Level>(after, level, this.lowest));
  }

  /**
   * A transition to a cascade of states enters the one for the idle time. The cascade then moves
   * the machine, until a transition leads out of its states.
   */
  asTarget(): Target {
    const first = this.first;
    if (first instanceof State) return Cascade.declare(changetype<Cascade<State>>(this));
    else ERROR("only a cascade of states can be the target of a transition");
    return changetype<Target>(0);
  }

  private static declare(cascade: Cascade<State>): Target {
    const first = cascade.first.number;
    const activity = indexOfTrigger(anyOfKind(EventKind.Activity));
    cascade.states = 1 << first;
    let step = cascade.lowest;
    while (step) {
      const above = step.above;
      const level = step.level.number;
      cascade.states |= 1 << level;
      declare_arrow(
        above ? above.level.number : first,
        level,
        indexOfTrigger(ofIdleTime(step.after)),
      );
      declare_arrow(level, first, activity);
      step = above;
    }
    hookEvents<i32>(StateIndex.Machine, 0, Cascade.listen);
    return partTarget<Cascade<State>>(cascade, Cascade.open, first, cascade.states);
  }

  private static open(cascade: Cascade<State>): void {
    running = cascade;
    enterAsPart(cascade.evaluate());
  }

  private static listen(_: i32, event: Event): void {
    if (!machine_is_in(running.states) || !running.handles(event)) return;
    const level = running.follow(event);
    if (!machine_is_in(1 << level.number)) enterAsPart(level);
  }

  /** Whether the event can change the level. */
  handles(event: Event): boolean {
    return (
      event.kind == EventKind.Activity || event.from(deadline) || event.kind == EventKind.Setting
    );
  }

  /** The level after this event. */
  follow(event: Event): Level {
    if (event.kind != EventKind.Activity) return this.evaluate();
    ActivityTracker.signalled();
    deadline.start(shortest);
    return this.first;
  }

  /** The lowest level whose time has come. It also arranges the event that will end it. */
  evaluate(): Level {
    const idle = ActivityTracker.watch();
    let reached: Step<Level> | null = null;
    let next: Duration = NEVER;
    let least: Duration = NEVER;
    let step = this.lowest;
    while (step) {
      const after = step.after.value;
      least = min(least, after);
      if (!reached && idle >= after) reached = step;
      if (!reached) next = least;
      step = step.above;
    }
    shortest = least;
    deadline.stop();
    if (next != NEVER) deadline.start(next - idle);
    if (reached) return reached.level;
    ActivityTracker.unwatch();
    return this.first;
  }

  /** @deprecated The earlier name of `handles`. */
  heeds(event: Event): boolean {
    return this.handles(event);
  }

  /** @deprecated The earlier name of `evaluate`. */
  settle(): Level {
    return this.evaluate();
  }
}
