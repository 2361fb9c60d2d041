// A hand-held tactile pulser for bilateral stimulation. It is no certified medical device.
import { Battery, Button, Cause, Cpu, log, Machine, Output } from "catnap-esp32/assembly";
import { milliseconds, minutes, seconds } from "catnap-esp32/assembly";
import { Setting, SleepPath, Start, State, Trigger } from "catnap-esp32/assembly";
import { countdown, darken, flashRed, showCountdown, showGreen, showStart } from "./parts/light";
import { pulseOver, startPulses, stopPulses } from "./parts/pulses";

const AWAKE = State.parent("AWAKE");
const RUNNING = State.parent("RUNNING", AWAKE);
const STARTING = State.named("STARTING", RUNNING);
const SESSION = State.named("SESSION", RUNNING);
const COUNTDOWN = State.named("COUNTDOWN", AWAKE);
const FINISHED = State.named("FINISHED", AWAKE);
const LOW_BATTERY = State.named("LOW_BATTERY", AWAKE);

const cutoff = Setting.millivolts("cutoff", 3200, 2600, 4200);
const session = Setting.timeout("session", minutes(20));
const hold = Setting.timeout("hold", seconds(5));

const statusLed = Output.named("status_led");
const button = Button.named("button", hold).withWakingTimes(seconds(10), seconds(15));
const battery = Battery.named("battery", cutoff, RUNNING).readAt(pulseOver);
// The one way to sleep. It blinks the LED for as long as the button is down.
const sleep = SleepPath.create(button, statusLed);

Machine.onEnter(() => Cpu.lightSleep(80))
  .on(Start.any, STARTING)
  .on(Start.by(Cause.Fault), sleep)
  .on(Start.by(Cause.BrownOut), sleep);

AWAKE.onExit(darken).on(Trigger.emergency, sleep);

RUNNING.onExit(() => statusLed.off())
  .after(session, FINISHED)
  .on(battery.flat, LOW_BATTERY)
  .on(button.tapped, RUNNING.restartTimeouts, logExtension)
  .on(button.held, COUNTDOWN)
  // The press that woke the device is ignored, unless a release from 10 s to 15 s clears the settings.
  .ignore(button.waking.tapped)
  .on(button.waking.longPressed, () => statusLed.on())
  .on(button.waking.released, sleep, clearSettings)
  .on(button.waking.held, sleep);

STARTING.on(battery.good, SESSION);
SESSION.onEnter(startPulses).onEnter(showStart).onExit(stopPulses);
COUNTDOWN.onEnter(showCountdown).after(countdown, sleep).on(button.released, sleep);
FINISHED.onEnter(showGreen).after(seconds(1), sleep);
LOW_BATTERY.onEnter(flashRed).after(milliseconds(1500), sleep);

function logExtension(): void {
  log("session extended");
}

function clearSettings(): void {
  log("settings cleared");
  Setting.clearAll();
}
