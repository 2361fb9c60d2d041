// The keyboard's cascade on as little charge as the chip allows, with deep sleep as its last level.
import { Cpu, DeepSleep, log, Machine, minutes, RadioMode } from "catnap-esp32/assembly";
import { Setting, Start, State, Usb } from "catnap-esp32/assembly";
import { ACTIVE, cascade, channel, DROWSY, IDLE } from "./parts/levels";
import { ALWAYS_SCANNING, Level, publishRow } from "./parts/levels";

const SLEEP = State.named("SLEEP");
const cascadeToSleep = cascade.then(Setting.timeout("sleep", minutes(30)), SLEEP);

/** How the device runs on one kind of power. */
@unmanaged
class Mode {
  maxMhz: i32;
  levels: StaticArray<Level>;
}

// The stick and the poll are a little faster than the delays promised: 100 ms, 250 ms and 2 s.
// prettier-ignore
const ON_BATTERY: Mode = { maxMhz: 80, levels: [
  /* ACTIVE */ { scanMs: 0, stickMs:  95, pollMs: 1800, brightness: 10, led1: true,  radio: RadioMode.OnDemand },
  /* IDLE   */ { scanMs: 0, stickMs:  95, pollMs: 1800, brightness:  5, led1: true,  radio: RadioMode.OnDemand },
  /* DROWSY */ { scanMs: 0, stickMs: 240, pollMs: 1800, brightness:  1, led1: false, radio: RadioMode.Off },
  /* SLEEP  */ { scanMs: 0, stickMs: 240, pollMs: 1800, brightness:  0, led1: false, radio: RadioMode.Off },
] };
// With a USB host there is no charge to save, and it runs as `keyboard` does.
const ON_USB: Mode = { maxMhz: 160, levels: ALWAYS_SCANNING };

let levels = ON_BATTERY.levels;

Machine.on(Start.any, cascadeToSleep, useBattery)
  .on(Start.any.when(hasHost), cascade, useUsb)
  .on(Usb.attached, cascade, useUsb)
  .on(Usb.detached, cascadeToSleep, useBattery)
  .on(channel.changed, publish);
ACTIVE.onEnter(publish);
IDLE.onEnter(publish);
DROWSY.onEnter(publish);
SLEEP.onEnter(publish).deepSleep(sleepUntilKey).on(DeepSleep.impossible, explain);

function hasHost(): bool {
  return Usb.hasHost;
}

function useBattery(): void {
  levels = ON_BATTERY.levels;
  Cpu.lightSleep(ON_BATTERY.maxMhz);
}

function useUsb(): void {
  levels = ON_USB.levels;
  Cpu.stayAwake(ON_USB.maxMhz);
}

function publish(): void {
  publishRow(levels);
}

function sleepUntilKey(): void {
  DeepSleep.request(DeepSleep.applicationPins);
}

function explain(): void {
  log("no key can end deep sleep here: staying in light sleep");
}
