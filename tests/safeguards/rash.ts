// A policy for the pulser's board that trusts the host: it runs the motor, and sleeps without a look.
import { Cpu, DeepSleep, Event, Input, Output, Setting, Timer } from "catnap-esp32/assembly";

const isWakeable = Setting.count("wakeable", 1, 0, 1);
const button = Input.named("button");
const motor = Output.named("motor_a");
const timeUp = Timer.create();

export function start(): void {
  Cpu.lightSleep(80);
  motor.set(50);
  timeUp.start(1000);
}

export function onEvent(event: Event): void {
  if (!event.from(timeUp)) return;
  motor.off();
  DeepSleep.request(isWakeable.value ? button.wake : 0);
}
