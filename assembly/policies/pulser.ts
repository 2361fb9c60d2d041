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
  Pixel,
  rgb,
  seconds,
  Setting,
  SleepPath,
  State,
  Timer,
} from "catnap-esp32/assembly";
import { battery, isBatteryFlat, stopWatchingBattery, watchBattery } from "./parts/battery";
import { followPulses, startPulses, stopPulses } from "./parts/pulses";

const STARTING = State.named("STARTING");
const SESSION = State.named("SESSION");
const COUNTDOWN = State.named("COUNTDOWN");
const FINISHED = State.named("FINISHED");
const LOW_BATTERY = State.named("LOW_BATTERY");

const session = Setting.timeout("session", minutes(20));
const hold = Setting.timeout("hold", seconds(5));
const countdown = Setting.timeout("countdown", seconds(5));

const light = Pixel.named("light");
const statusLed = Output.named("status_led");
const button = Button.named("button", hold);
const sleepPath = SleepPath.create(button, statusLed);

/** Ends the session, or the state that follows it. */
const timeUp = Timer.create();
const nextFrame = Timer.create();
/** Of the light, since the state began. */
let frame = 0;

export function start(cause: Cause): void {
  Cpu.lightSleep(80);
  sleepPath.cancel();
  button.begin(seconds(10), seconds(15));
  if (cause == Cause.Fault || cause == Cause.BrownOut) return sleepPath.begin();
  STARTING.enter();
  timeUp.start(session.value);
  watchBattery(cause != Cause.Swap);
}

export function onEvent(event: Event): void {
  const gesture = button.follow(event);
  if (sleepPath.hasBegun) {
    if (sleepPath.follow(event)) start(Cause.Pin);
  } else if (event.kind == EventKind.Emergency) goToSleep();
  else if (event.from(nextFrame)) drawFrame();
  else if (STARTING.isCurrent || SESSION.isCurrent) inSession(event, gesture);
  else if (event.from(timeUp)) goToSleep();
  else if (COUNTDOWN.isCurrent) {
    if (gesture == Gesture.Release) goToSleep();
    else if (event.from(countdown)) timeUp.change(countdown.value);
  }
}

function inSession(event: Event, gesture: Gesture): void {
  followPulses(event);
  if (isBatteryFlat(event)) endSession(LOW_BATTERY, milliseconds(1500));
  else if (event.from(battery) && STARTING.isCurrent) {
    startPulses();
    show(SESSION);
  } else if (event.from(timeUp)) endSession(FINISHED, seconds(1));
  else if (event.from(session)) timeUp.change(session.value);
  else if (button.isWakingPress) onWakingPress(gesture);
  else if (gesture == Gesture.Hold) endSession(COUNTDOWN, countdown.value);
  else if (gesture == Gesture.Tap) {
    log("session extended");
    timeUp.start(session.value);
  }
}

/** It is no gesture, unless it lasts 10 s: then a release before 15 s clears the settings. */
function onWakingPress(gesture: Gesture): void {
  if (gesture == Gesture.Long) statusLed.on();
  if (gesture == Gesture.Hold || gesture == Gesture.Release) goToSleep();
  if (gesture == Gesture.Release) {
    log("settings cleared");
    Setting.clearAll();
  }
}

function endSession(ending: State, length: Duration): void {
  stopSession();
  timeUp.start(length);
  show(ending);
}

function goToSleep(): void {
  stopSession();
  timeUp.stop();
  light.off();
  sleepPath.begin();
}

function stopSession(): void {
  stopPulses();
  stopWatchingBattery();
  nextFrame.stop();
  statusLed.off();
}

function show(state: State): void {
  state.enter();
  frame = 0;
  drawFrame();
}

function drawFrame(): void {
  if (SESSION.isCurrent) {
    // Blue, fading out.
    light.set(rgb(0, 0, 64 - 16 * frame));
    if (frame < 4) nextFrame.start(milliseconds(200));
  } else if (COUNTDOWN.isCurrent) {
    // Amber, a step dimmer for each of the last five seconds.
    const left = (countdown.value + 999) / 1000 - frame;
    if (left < 1) return;
    log("{}", left);
    light.set(rgb(16, 6, 0) * min(left, 5));
    nextFrame.start(seconds(1));
  } else if (LOW_BATTERY.isCurrent) {
    light.set(frame % 2 == 0 ? rgb(64, 0, 0) : 0);
    if (frame < 5) nextFrame.start(milliseconds(250));
  } else light.set(rgb(0, 64, 0));
  frame++;
}
