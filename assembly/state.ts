import { Event, Handle, handle, SILENT } from "./event";
import { cell_load, cell_store, declare_action, declare_child } from "./host/catnap";
import { declare_parent, declare_state, declare_transition } from "./host/catnap";
import { machine_current, machine_enter, machine_is_in, machine_part_enter } from "./host/catnap";
import { Cell, Moment, StateIndex, TargetKind } from "./host/constants";
import { hasMachine, indexOf, Target, useMachine } from "./machine";
import { keepAskingToSleep } from "./sleep-retry";
import { indexOfTrigger, timeout, Trigger } from "./trigger";

export type Action = () => void;

/**
 * A named state of the policy. The host logs each change; the application can read it.
 *
 * The methods that return the state declare a statechart. Call them from top-level statements.
 */
@unmanaged
export class State extends Handle {
  /** States are numbered from 0, in the order that they are named. */
  static named(name: string, parent: State = Machine): State {
    return inside(parent, declare_state(changetype<usize>(name), name.length));
  }

  /** A state that holds what its children share. To enter it is to enter its first child. */
  static parent(name: string, parent: State = Machine): State {
    useMachine();
    return inside(parent, declare_parent(changetype<usize>(name), name.length));
  }

  /** The last to be entered. It is never a parent. */
  static get current(): State {
    return handle<State>(SILENT, hasMachine ? machine_current() : cell_load(Cell.State));
  }

  get number(): i32 {
    return this.index;
  }

  /** Whether it was the last to be entered, or contains that one. */
  get isCurrent(): boolean {
    if (hasMachine) return this == Machine || machine_is_in(1 << this.index) != 0;
    return cell_load(Cell.State) == this.index;
  }

  /** In a statechart this is a transition, with its exit and entry actions. */
  enter(): void {
    if (hasMachine) machine_enter(this.index);
    else cell_store(Cell.State, this.index);
  }

  /**
   * A transition. `target` is a state, a sleep path, a cascade or `.restartTimeouts`, and `action`
   * runs on the way. If `target` is a function, that runs and the state stays.
   */
  on<T>(trigger: Trigger, target: T, action: Action | null = null): State {
    useMachine();
    const event = indexOfTrigger(trigger);
    if (isFunction<T>()) {
      const to = action ? TargetKind.SecondAction : TargetKind.Stay;
      declare_transition(this.index, event, to, indexOf(target));
    } else {
      // @ts-expect-error: AssemblyScript checks this for each T.
      const to = target.asTarget();
      declare_transition(
        this.index,
        event,
        changetype<i32>(to),
        action ? indexOf<Action>(action) : 0,
      );
    }
    return this;
  }

  /** Keeps a parent, or a wider trigger, from acting on this one. */
  ignore(trigger: Trigger): State {
    return this.on(trigger, Target.of(TargetKind.Stay, 0));
  }

  /**
   * A transition once the state has lasted for `length`: a Duration, a Setting, or a function that
   * returns a Duration. A change of a setting applies at once, counted from the entry.
   */
  after<Length, T>(length: Length, target: T, action: Action | null = null): State {
    return this.on(timeout(length, false), target, action);
  }

  /** Runs `action` each time that `length` has passed, for as long as the state lasts. */
  every<Length>(length: Length, action: Action): State {
    return this.on(timeout(length, true), action);
  }

  /** A target that starts this state's timeouts again, without leaving it. */
  get restartTimeouts(): Target {
    return Target.of(TargetKind.RestartTimeouts, this.index);
  }

  onEnter(action: Action): State {
    return this.at(Moment.Enter, indexOf(action));
  }

  onExit(action: Action): State {
    return this.at(Moment.Exit, indexOf(action));
  }

  /** Gives `listener` each of the host's events in this state, before any transition is chosen. */
  onEvent(listener: (event: Event) => void): State {
    return this.at(Moment.Event, indexOf(listener));
  }

  /**
   * The device sleeps in this state. `request` calls `DeepSleep.request`. It runs on entry, again a
   * second after a refusal, and again when a setting changes. Leaving withdraws the request.
   */
  deepSleep(request: Action): State {
    keepAskingToSleep(this.index);
    return this.at(Moment.Repeatable, indexOf(request));
  }

  /** Tells the build that the machine is meant never to leave this state. */
  final(): State {
    return this.at(Moment.Final, 0);
  }

  asTarget(): Target {
    return Target.of(TargetKind.State, this.index);
  }

  private at(moment: Moment, action: i32): State {
    useMachine();
    declare_action(this.index, moment, action);
    return this;
  }
}

/** The parent of every state. It is entered when the policy starts, and is never left. */
export const Machine = handle<State>(SILENT, StateIndex.Machine);

function inside(parent: State, index: i32): State {
  if (parent != Machine) declare_child(parent.number, index);
  return handle<State>(SILENT, index);
}

/** For a part that has declared the arrows between its states. */
export function enterAsPart(state: State): void {
  if (hasMachine) machine_part_enter(state.number);
  else cell_store(Cell.State, state.number);
}
