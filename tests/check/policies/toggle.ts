// A lamp that a tap switches on and off, written with raw edges and no state.
import { Cause, Cpu, DeepSleep, Event, EventKind, Input } from "catnap-esp32/assembly";
import { minutes, Output, Timer } from "catnap-esp32/assembly";

const button = Input.named("button");
const lamp = Output.named("status_led");
const steady = Timer.create();
const timeUp = Timer.create();
let isLit = false;
let wasDown = false;

export function start(cause: Cause): void {
  Cpu.lightSleep(80);
  wasDown = button.isActive;
  light(cause === Cause.Pin);
}

export function onEvent(event: Event): void {
  if (event.from(timeUp)) light(false);
  else if (event.from(button) || event.kind === EventKind.SleepRefused) {
    DeepSleep.cancel();
    steady.start(30);
  } else if (event.from(steady)) {
    if (button.isActive && !wasDown) light(!isLit);
    wasDown = button.isActive;
    if (!isLit && !wasDown) DeepSleep.request(button.wake);
  }
}

function light(on: bool): void {
  isLit = on;
  lamp.set(on ? 100 : 0);
  if (on) timeUp.start(minutes(10));
  steady.start(30);
}
