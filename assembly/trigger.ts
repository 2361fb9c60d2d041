// The events that a statechart's transitions wait for. Top-level statements declare them.
import { Handle, handle, Source } from "./event";
import { declare_event, declare_guard, declare_signal, declare_timeout } from "./host/catnap";
import { declare_variant, machine_raise } from "./host/catnap";
import { Cause, ChartEvent, EventKind, Length } from "./host/constants";
import { hasMachine, indexOf } from "./machine";

const KIND = 0xff;
const SOURCE = 0xffff;
const VALUE_SHIFT = 16;
const WHOLE = -1;
/** For `variant`: the mask of every bit of a value. */
export const WHOLE_VALUE = 0xffff;

/** Something that can cause a transition, such as `button.tapped`. */
@unmanaged
export class Trigger extends Handle {
  /** The application has called the emergency stop. */
  static get emergency(): Trigger {
    return anyOfKind(EventKind.Emergency);
  }

  /** As `State.after`, for a timeout that needs a guard. */
  static after<T>(length: T): Trigger {
    return timeout(length, false);
  }

  /** The same, but only if `guard` returns true. A guard should change nothing. */
  when(guard: () => bool): Trigger {
    return triggerAt(declare_guard(this.index, indexOf(guard)));
  }
}

/** An event that the policy raises itself, as the SDK's parts do. */
@unmanaged
export class Signal extends Trigger {
  static named(name: string): Signal {
    return signalNamed(name, true);
  }

  /** Its transition is taken before this returns. `value` is from 0 to 65535. */
  raise(value: i32 = 0): void {
    if (hasMachine) machine_raise(changetype<i32>(this) | (value << VALUE_SHIFT));
  }
}

/** How the policy was started. These are for `Machine.on`, to choose the first state. */
export class Start {
  static get any(): Trigger {
    return anyOfKind(ChartEvent.Start);
  }

  static by(cause: Cause): Trigger {
    return ofKind(ChartEvent.Start, cause);
  }
}

/** A part's signal is not shared: no other is the same, whatever its name. */
export function signalNamed(name: string, isShared: bool = false): Signal {
  const index = declare_signal(changetype<usize>(name), name.length, isShared ? 1 : 0);
  return handle<Signal>(ChartEvent.Signal, index);
}

function triggerAt(index: i32): Trigger {
  return handle<Trigger>(ChartEvent.Signal, index);
}

export function indexOfTrigger(trigger: Trigger): i32 {
  return changetype<i32>(trigger) >>> 8;
}

export function anyOfKind(kind: i32): Trigger {
  return triggerAt(declare_event(kind, KIND));
}

export function ofKind(kind: i32, value: i32): Trigger {
  return triggerAt(declare_event(kind | (value << VALUE_SHIFT), ~SOURCE | KIND));
}

export function anyFrom(source: Source): Trigger {
  return triggerAt(declare_event(changetype<i32>(source), SOURCE));
}

export function fromSource(source: Source, value: i32): Trigger {
  return triggerAt(declare_event(changetype<i32>(source) | (value << VALUE_SHIFT), WHOLE));
}

/** The trigger for those of a signal's values that have these bits under the mask. */
export function variant(signal: Trigger, bits: i32, mask: i32, word: string): Trigger {
  const index = indexOfTrigger(signal);
  const text = changetype<usize>(word);
  return triggerAt(
    declare_variant(index, bits << VALUE_SHIFT, mask << VALUE_SHIFT, text, word.length),
  );
}

/** `length` is a Duration, a Setting, or a function that returns a Duration. */
export function timeout<T>(length: T, repeats: bool): Trigger {
  const again = repeats ? 1 : 0;
  if (isFunction<T>()) return triggerAt(declare_timeout(Length.Function, indexOf(length), again));
  if (isReference<T>())
    return triggerAt(declare_timeout(Length.Setting, changetype<i32>(length), again));
  const isInRange = (length as i64) == (length as i32 as i64);
  return triggerAt(declare_timeout(Length.Milliseconds, isInRange ? (length as i32) : -1, again));
}

/** Only for the diagram's arrows in a cascade. */
export function ofIdleTime(setting: Source): Trigger {
  return triggerAt(declare_timeout(Length.IdleSetting, changetype<i32>(setting), 0));
}
