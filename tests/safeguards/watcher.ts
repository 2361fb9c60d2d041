// Sleeps for 10 s after 5 s without a signal. It never reads the time of the latest activity.
import {
  ActivityTracker,
  Cause,
  DeepSleep,
  Event,
  EventKind,
  Input,
  seconds,
  State,
  Timer,
} from "catnap-esp32/assembly";

const STARTED = State.named("STARTED");
const USED = State.named("USED");
const TIMED = State.named("TIMED");
const button = Input.named("button");
const timer = Timer.create();

export function start(cause: Cause): void {
  if (cause === Cause.Timer) return TIMED.enter();
  (cause === Cause.Pin ? USED : STARTED).enter();
  ActivityTracker.watch();
  timer.start(seconds(5));
}

export function onEvent(event: Event): void {
  if (event.kind === EventKind.Activity) {
    DeepSleep.cancel();
    start(Cause.Pin);
  } else if (event.from(timer)) {
    DeepSleep.request(button.wake, seconds(10));
  }
}
