// Has a state that only a narrow band of the probe's voltage gives.
import { Analog, Cpu, DeepSleep, Event, minutes, State } from "catnap-esp32/assembly";

const MEASURING = State.named("MEASURING");
const DAMP = State.named("DAMP");
const FINE = State.named("FINE");
const probe = Analog.named("probe");

export function start(): void {
  Cpu.lightSleep(80);
  MEASURING.enter();
  probe.measure();
}

export function onEvent(event: Event): void {
  if (!event.from(probe)) return;
  (event.value > 1000 && event.value < 1400 ? DAMP : FINE).enter();
  DeepSleep.request(0, minutes(10));
}
