// What follows a refusal of deep sleep, for every state and part that asks for one.
import { Event } from "./event";
import { declare_hook, sleep_cancel } from "./host/catnap";
import { EventKind, Moment, Refusal } from "./host/constants";
import { indexOf } from "./machine";
import { seconds, Timer } from "./time";

const RETRY = seconds(1);

/** Made with the first state that sleeps. Only one such state is current at a time. */
let retry = changetype<Timer>(0);

/** Starts the timer for the next try. It returns false if asking again would not help. */
export function retryLater(timer: Timer, refusal: Refusal): boolean {
  if (refusal == Refusal.NoWakeSource) return false;
  timer.start(RETRY);
  return true;
}

/** Has the state's request repeated when that is due, and withdrawn when the state is left. */
export function keepAskingToSleep(state: i32): void {
  if (!retry) retry = Timer.create();
  declare_hook(state, Moment.Retry, indexOf(shouldAskAgain), 0);
  declare_hook(state, Moment.Exit, indexOf(withdraw), 0);
}

function shouldAskAgain(_: i32, event: Event): bool {
  if (event.kind == EventKind.SleepRefused) retryLater(retry, event.value);
  return event.from(retry) || event.kind == EventKind.Setting;
}

function withdraw(): void {
  retry.stop();
  sleep_cancel();
}
