// Runs a pump for a second, four times a day. It has no use for the board's button.
import { Cpu, DeepSleep, Event, hours, Output, seconds, Timer } from "catnap-esp32/assembly";

const pump = Output.named("motor_a");
const enough = Timer.create();

export function start(): void {
  Cpu.lightSleep(80);
  pump.on();
  enough.start(seconds(1));
}

export function onEvent(event: Event): void {
  if (!event.from(enough)) return;
  pump.off();
  DeepSleep.request(0, hours(6));
}
