// What follows a refusal of deep sleep, for every state and part that asks for one.
import { Event } from "./event";
import { sleep_cancel } from "./host/catnap";
import { EventKind, Moment, Refusal } from "./host/constants";
import { hook, hookEvents } from "./machine";
import { seconds, Timer } from "./time";
import { Signal, signalNamed } from "./trigger";

const RETRY = seconds(1);

/** Made with the first state that sleeps. Only one such state is current at a time. */
let retry = changetype<Timer>(0);
let askAgain = changetype<Signal>(0);

/** Starts the timer for the next try. It returns false if asking again would not help. */
export function retryLater(timer: Timer, refusal: Refusal): boolean {
  if (refusal == Refusal.NoWakeSource) return false;
  timer.start(RETRY);
  return true;
}

/** Returns the signal at which the state should ask again. */
export function keepAskingToSleep(state: i32): Signal {
  if (!retry) {
    retry = Timer.create();
    // A diagram leaves out a signal that has no name.
    askAgain = signalNamed("");
  }
  hookEvents<i32>(state, 0, listen);
  hook<i32>(state, Moment.Exit, 0, withdraw);
  return askAgain;
}

function listen(_: i32, event: Event): void {
  if (event.kind == EventKind.SleepRefused) retryLater(retry, event.value);
  if (event.from(retry) || event.kind == EventKind.Setting) askAgain.raise();
}

function withdraw(_: i32): void {
  retry.stop();
  sleep_cancel();
}
