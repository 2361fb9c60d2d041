// Polls its button, and counts its way to a timeout of two hours. It never uses deep sleep.
import { Cpu, Event, Input, State, Timer } from "catnap-esp32/assembly";

const COUNTING = State.named("COUNTING");
const DONE = State.named("DONE");
const button = Input.named("button");
const tick = Timer.create();
let ticks = 0;

export function start(): void {
  Cpu.lightSleep(80);
  COUNTING.enter();
  ticks = 0;
  tick.start(1000);
}

export function onEvent(event: Event): void {
  if (event.from(button) && event.value) start();
  else if (event.from(tick) && ++ticks < 7200) tick.start(1000);
  else if (event.from(tick)) DONE.enter();
}
