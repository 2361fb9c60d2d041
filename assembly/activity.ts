import { AtomicU32, AtomicU8, cell } from "./atomics";
import { Cell } from "./host/constants";
import { Duration, uptimeUs } from "./time";

/** The timestamp counts ticks of 1024 µs in 32 bits, so it wraps after 51 days. */
const TICK_BITS = 10;
const TICK_END_US: i64 = (1 << TICK_BITS) - 1;
const UNKNOWN: i64 = -1;

const timestamp = cell<AtomicU32>(Cell.Activity);
const signal = cell<AtomicU8>(Cell.Signal);

/** The end of the tick of the latest activity seen, on the clock that does not wrap. */
let lastUs: i64 = UNKNOWN;

/**
 * The time since the application last called `catnap_record_activity`. That call only stores a
 * timestamp, and reaches the policy as an event only after `watch`.
 */
export class ActivityTracker {
  /** Never more than the truth, and at most 2 ms less. It stops growing at 24 days. */
  static get idle(): Duration {
    // In this order the timestamp is never ahead of the clock.
    const stamp = timestamp.load();
    const nowUs = uptimeUs();
    if (lastUs == UNKNOWN || ((lastUs >> TICK_BITS) as u32) != stamp) {
      const ticksAgo = ((nowUs >> TICK_BITS) as u32) - stamp;
      lastUs = (nowUs | TICK_END_US) - ((ticksAgo as i64) << TICK_BITS);
    }
    return min<i64>(max<i64>(nowUs - lastUs, 0) / 1000, i32.MAX_VALUE) as Duration;
  }

  /**
   * Asks for one Activity event, and returns the idle time as it was after asking. Go by that:
   * activity between an earlier look and the asking raises no event.
   */
  static watch(): Duration {
    signal.store(1);
    return ActivityTracker.idle;
  }

  static unwatch(): void {
    signal.store(0);
  }

  /** Call it on an Activity event, whose timestamp is new even if it has wrapped to the old one. */
  static signalled(): void {
    lastUs = UNKNOWN;
  }
}
