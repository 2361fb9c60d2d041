// A hand-held tactile pulser for bilateral stimulation. It is no certified medical device.
import {
  Button,
  Cause,
  Cpu,
  Duration,
  Event,
  EventKind,
  Gesture,
  log,
  milliseconds,
  minutes,
  Output,
  seconds,
  Setting,
  SleepPath,
  State,
  Timer,
} from "catnap-esp32/assembly";
import { battery, followBattery, stopWatchingBattery, watchBattery } from "./parts/battery";
import { Animation, countdown, followLight, play } from "./parts/light";
import { followPulses, startPulses, stopPulses } from "./parts/pulses";

const STARTING = State.named("STARTING");
const SESSION = State.named("SESSION");
const COUNTDOWN = State.named("COUNTDOWN");
const FINISHED = State.named("FINISHED");
const LOW_BATTERY = State.named("LOW_BATTERY");

const session = Setting.timeout("session", minutes(20));
const hold = Setting.timeout("hold", seconds(5));

const statusLed = Output.named("status_led");
const button = Button.named("button", hold);
const sleepPath = SleepPath.create(button, statusLed);

/** Ends the session, or the state that follows it. */
const timeUp = Timer.create();

export function start(cause: Cause): void {
  Cpu.lightSleep(80);
  sleepPath.cancel();
  button.begin(cause, seconds(10), seconds(15));
  if (cause == Cause.Fault || cause == Cause.BrownOut) return sleepPath.begin();
  STARTING.enter();
  timeUp.start(session.value);
  watchBattery(cause != Cause.Swap);
}

export function onEvent(event: Event): void {
  const gesture = button.follow(event);
  if (sleepPath.hasBegun) {
    if (sleepPath.follow(event)) start(Cause.Pin);
    return;
  }
  followLight(event);
  if (event.kind == EventKind.Emergency) goToSleep();
  else if (STARTING.isCurrent || SESSION.isCurrent) inSession(event, gesture);
  else if (event.from(timeUp)) goToSleep();
  else if (COUNTDOWN.isCurrent) inCountdown(event, gesture);
}

function inSession(event: Event, gesture: Gesture): void {
  followPulses(event);
  const isBatteryFlat = followBattery(event);
  if (isBatteryFlat) endSession(LOW_BATTERY, Animation.Warning, milliseconds(1500));
  else if (event.from(battery) && STARTING.isCurrent) beginSession();
  else if (event.from(timeUp)) endSession(FINISHED, Animation.Finished, seconds(1));
  else if (event.from(session)) timeUp.change(session.value);
  else if (button.isWakingPress) onWakingPress(gesture);
  else if (gesture == Gesture.Tap) extendSession();
  else if (gesture == Gesture.Hold) endSession(COUNTDOWN, Animation.Countdown, countdown.value);
}

function inCountdown(event: Event, gesture: Gesture): void {
  if (gesture == Gesture.Release) goToSleep();
  else if (event.from(countdown)) timeUp.change(countdown.value);
}

/** The press that woke the device is ignored, unless a release from 10 s to 15 s clears the settings. */
function onWakingPress(gesture: Gesture): void {
  if (gesture == Gesture.Long) statusLed.on();
  else if (gesture == Gesture.Hold) goToSleep();
  else if (gesture == Gesture.Release) {
    log("settings cleared");
    Setting.clearAll();
    goToSleep();
  }
}

function beginSession(): void {
  SESSION.enter();
  startPulses();
  play(Animation.Start);
}

function extendSession(): void {
  log("session extended");
  timeUp.start(session.value);
}

function endSession(ending: State, animation: Animation, length: Duration): void {
  coast();
  ending.enter();
  play(animation);
  timeUp.start(length);
}

/** The one way to sleep, whatever the cause. */
function goToSleep(): void {
  coast();
  play(Animation.None);
  timeUp.stop();
  sleepPath.begin();
}

function coast(): void {
  stopPulses();
  stopWatchingBattery();
  statusLed.off();
}
