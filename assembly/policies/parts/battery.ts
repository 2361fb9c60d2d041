// The pulser's watch on its battery. Readings are in millivolts.
import { Analog, Event, log, seconds, Setting, Timer } from "catnap-esp32/assembly";
import { pulseOver } from "./pulses";

/** Under this no battery is fitted, or the reading failed. */
const FITTED = 2500;
/** A battery recovers at rest, so a boot asks for more than the cutoff. */
const ENOUGH_TO_BOOT = 3350;
const PERIOD = seconds(10);

const cutoff = Setting.millivolts("cutoff", 3200, 2600, 4200);

export const battery = Analog.named("battery");
const period = Timer.create();

let isDue = false;
let lowReadings = 0;
/** A single reading under this is enough. */
let floor = 0;

export function watchBattery(isBoot: bool): void {
  isDue = false;
  lowReadings = 0;
  floor = isBoot ? ENOUGH_TO_BOOT : cutoff.value;
  battery.measure();
  period.start(PERIOD);
}

export function stopWatchingBattery(): void {
  period.stop();
}

/** Give it every event: it also starts the readings. Returns true once the battery is flat. */
export function followBattery(event: Event): boolean {
  if (event.from(battery)) return takeReading(event.value);
  if (event.from(period)) {
    period.start(PERIOD);
    isDue = true;
  } else if (isDue && event.from(pulseOver)) {
    // The motor pulls the voltage down, so a reading waits for a rest.
    isDue = false;
    battery.measure();
  }
  return false;
}

function takeReading(millivolts: i32): boolean {
  const isUnderFloor = millivolts < floor;
  floor = 0;
  if (millivolts < FITTED) return false;
  lowReadings = millivolts < cutoff.value ? lowReadings + 1 : 0;
  if (!isUnderFloor && lowReadings < 2) return false;
  log("battery flat: {} mV", millivolts);
  return true;
}
