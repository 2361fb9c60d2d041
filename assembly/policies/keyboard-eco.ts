// The keyboard's cascade on as little charge as the chip allows, with deep sleep as its last level.
import {
  Cpu,
  DeepSleep,
  Event,
  EventKind,
  log,
  milliseconds,
  minutes,
  RadioMode,
  Refusal,
  seconds,
  Setting,
  State,
  Timer,
  Usb,
} from "catnap-esp32/assembly";
import * as keyboard from "./parts/keyboard";
import { cascade, enter, Level, stuck } from "./parts/levels";

// prettier-ignore
const SLEEP: Level = { state: State.named("SLEEP"), scanMs: 0, brightness: 0, led1: false, radio: false };

const onBattery = cascade.then(Setting.timeout("sleep", minutes(30)), SLEEP);
const retry = Timer.create();

/** With a USB host there is no charge to save, and it runs as `keyboard` does. */
let hasHost = false;
let isAsleep = false;

export function start(): void {
  hasHost = Usb.hasHost;
  keyboard.stuckMs.store(stuck.value);
  run((hasHost ? cascade : onBattery).evaluate());
}

export function onEvent(event: Event): void {
  if (event.from(stuck)) keyboard.stuckMs.store(stuck.value);
  else if (cascade.handles(event)) run((hasHost ? cascade : onBattery).follow(event));
  else if (event.kind == EventKind.Usb || event.from(retry)) start();
  else if (event.kind == EventKind.SleepRefused) refused(event.value);
}

function run(level: Level): void {
  if (hasHost) {
    enter(level, level.scanMs, RadioMode.Listening);
    keyboard.stickMs.store(0);
    keyboard.pollMs.store(0);
    Cpu.stayAwake(160);
  } else {
    enter(level, 0, RadioMode.OnDemand);
    // Each is a little under the delay that it promises: 100 ms, 250 ms and 2 s.
    keyboard.stickMs.store(level.radio ? milliseconds(95) : milliseconds(240));
    keyboard.pollMs.store(milliseconds(1800));
    Cpu.lightSleep(80);
  }
  if (level == SLEEP) DeepSleep.request(DeepSleep.applicationPins);
  else if (isAsleep) DeepSleep.cancel();
  isAsleep = level == SLEEP;
}

function refused(reason: Refusal): void {
  if (reason == Refusal.NoWakeSource) log("no key can end deep sleep here: staying in light sleep");
  else retry.start(seconds(1));
}
