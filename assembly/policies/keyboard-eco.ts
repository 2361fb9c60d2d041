// The keyboard's cascade on as little charge as the chip allows, with deep sleep as its last level.
import { Cpu, DeepSleep, log, Machine, minutes, RadioMode } from "catnap-esp32/assembly";
import { Setting, Start, State, Usb } from "catnap-esp32/assembly";
import { ACTIVE, ALWAYS_SCANNING, cascade, channel, DROWSY, IDLE } from "./parts/levels";
import { Level, publishFrom } from "./parts/levels";

const SLEEP = State.named("SLEEP");
const untilSleep = cascade.then(Setting.timeout("sleep", minutes(30)), SLEEP);

// prettier-ignore
const ON_BATTERY: StaticArray<Level> = [
  /* ACTIVE */ { scanMs: 0, stickMs:  95, pollMs: 1800, brightness: 10, led1: true,  radio: RadioMode.OnDemand },
  /* IDLE   */ { scanMs: 0, stickMs:  95, pollMs: 1800, brightness:  5, led1: true,  radio: RadioMode.OnDemand },
  /* DROWSY */ { scanMs: 0, stickMs: 240, pollMs: 1800, brightness:  1, led1: false, radio: RadioMode.Off },
  /* SLEEP  */ { scanMs: 0, stickMs: 240, pollMs: 1800, brightness:  0, led1: false, radio: RadioMode.Off },
];

let table = ON_BATTERY;

Machine.on(Start.any, untilSleep, useBattery)
  .on(
    Start.any.when(() => Usb.hasHost),
    cascade,
    useUsb,
  )
  .on(Usb.attached, cascade, useUsb)
  .on(Usb.detached, untilSleep, useBattery)
  .on(channel.changed, publish);
ACTIVE.onEnter(publish);
IDLE.onEnter(publish);
DROWSY.onEnter(publish);
SLEEP.onEnter(publish)
  .deepSleep(() => DeepSleep.request(DeepSleep.applicationPins))
  .on(DeepSleep.impossible, () => log("no key can end deep sleep here: staying in light sleep"));

function useBattery(): void {
  table = ON_BATTERY;
  Cpu.lightSleep(80);
}

/** With a USB host there is no charge to save, and it runs as `keyboard` does. */
function useUsb(): void {
  table = ALWAYS_SCANNING;
  Cpu.stayAwake(160);
}

function publish(): void {
  publishFrom(table);
}
