import { machine_event } from "./host/catnap";
import { EventKind } from "./host/constants";

/** What `onEvent` is called with. It is one word, not an object in memory. */
@unmanaged
export class Event {
  /** In a statechart's guards and actions, the event that caused the transition. */
  static get current(): Event {
    return changetype<Event>(machine_event());
  }

  get kind(): EventKind {
    return changetype<i32>(this) & 0xff;
  }

  /** Its meaning depends on the kind. */
  get value(): i32 {
    return changetype<i32>(this) >>> 16;
  }

  /** Whether it comes from this timer, setting, input, analog input or user cell. */
  from(source: Source): boolean {
    return (changetype<i32>(this) & 0xffff) == changetype<i32>(source);
  }
}

/**
 * Something that the host knows by an index. It is one word and never null, so it takes no memory
 * and the build folds it into the code.
 */
@unmanaged
export abstract class Handle {
  protected get index(): i32 {
    return changetype<i32>(this) >>> 8;
  }
}

/** Its word is the low half of the events that it raises. */
@unmanaged
export abstract class Source extends Handle {}

/** The kind of a handle that raises no event. */
export const SILENT = 0xff;

export function handle<T>(kind: i32, index: i32): T {
  return changetype<T>(kind | (index << 8));
}
