import { Duration } from "./duration";
import { handle, Source } from "./event";
import { clock_us, declare_timer, timer_change, timer_start, timer_stop } from "./host/catnap";
import { EventKind } from "./host/constants";
import { anyFrom, Trigger } from "./trigger";

export { Duration, hours, milliseconds, minutes, seconds } from "./duration";

/** Microseconds since boot. It runs through light sleep, and never wraps. */
export function uptimeUs(): i64 {
  return clock_us();
}

/** Raises one event each time it is started. */
@unmanaged
export class Timer extends Source {
  static create(): Timer {
    return handle<Timer>(EventKind.Timer, declare_timer());
  }

  get fired(): Trigger {
    return anyFrom(this);
  }

  /** Counts from when the event being handled was due, so a chain of starts never drifts. */
  start(length: Duration): void {
    timer_start(this.index, length);
  }

  /** If it is running, gives it a new length, counted from its start. */
  change(length: Duration): void {
    timer_change(this.index, length);
  }

  /** No event of it arrives afterwards. */
  stop(): void {
    timer_stop(this.index);
  }
}
