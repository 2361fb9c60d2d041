// What the states and the parts of a statechart share. The build makes the machine's code.
import { Event } from "./event";
import { declare_hook, declare_machine, declare_part } from "./host/catnap";
import { Cause, Moment, StateIndex, TargetKind } from "./host/constants";

/** Whether the policy has a statechart. The build folds this into the code, as a constant. */
export let hasMachine = false;

export function useMachine(): void {
  declare_machine();
  hasMachine = true;
}

/** A function's index in the module's table. The build turns it into a direct call. */
export function indexOf<Callback>(callback: Callback): i32 {
  return load<i32>(changetype<usize>(callback));
}

// The parts of the SDK use these four. Each does nothing in a policy without a statechart.

export function hookStart<Part>(part: Part, hook: (part: Part, cause: Cause) => void): void {
  declare_hook(StateIndex.Machine, Moment.Start, indexOf(hook), changetype<i32>(part));
}

export function hookEvents<Part>(
  state: i32,
  part: Part,
  hook: (part: Part, event: Event) => void,
): void {
  declare_hook(state, Moment.Event, indexOf(hook), changetype<i32>(part));
}

export function hook<Part>(
  state: i32,
  moment: Moment,
  part: Part,
  hook: (part: Part) => void,
): void {
  declare_hook(state, moment, indexOf(hook), changetype<i32>(part));
}

/** A target whose `open` enters one of the states in a mask. A diagram shows it entering `first`. */
export function partTarget<Part>(
  part: Part,
  open: (part: Part) => void,
  first: i32,
  states: i32,
): Target {
  return Target.of(
    TargetKind.Part,
    declare_part(indexOf(open), changetype<i32>(part), first, states),
  );
}

/** Where a transition leads. It is one word, not an object in memory. */
@unmanaged
export class Target {
  static of(kind: TargetKind, index: i32): Target {
    return changetype<Target>(kind | (index << 8));
  }

  asTarget(): Target {
    return this;
  }
}
