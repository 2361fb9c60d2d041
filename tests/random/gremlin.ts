// A policy for the pulser's board that does things at random. Its state mirrors the button.
import { Cause, Cpu, DeepSleep, Event, Input, Kept, log, Output } from "catnap-esp32/assembly";
import { Pixel, Setting, State, Timer } from "catnap-esp32/assembly";

const UP = State.named("UP");
const DOWN = State.named("DOWN");
const seed = Setting.count("seed", 1, 1, 1000000);
const button = Input.named("button");
const motorA = Output.named("motor_a");
const motorB = Output.named("motor_b");
const statusLed = Output.named("status_led");
const light = Pixel.named("light");
const whim = Timer.create();
const dice = Kept.slot(0);

function roll(sides: u32): i32 {
  dice.value = dice.value * 1664525 + 1013904223 + 2 * seed.value;
  return (dice.value >>> 12) % sides;
}

export function start(_cause: Cause): void {
  (button.isActive ? DOWN : UP).enter();
  act();
}

export function onEvent(event: Event): void {
  if (event.from(button)) (event.value ? DOWN : UP).enter();
  else act();
}

function act(): void {
  whim.start(1 + roll(900));
  const choice = roll(100);
  if (choice < 40) drive();
  else if (choice < 55) coast();
  else if (choice < 60) statusLed.set(100 * roll(2));
  else if (choice < 68) light.set(roll(0x100000));
  else if (choice < 76) Cpu.lightSleep(80 + 80 * roll(2));
  else if (choice < 80) Cpu.stayAwake(80 + 80 * roll(2));
  else if (choice < 92) sleep();
  else if (choice < 95) DeepSleep.cancel();
  else if (choice < 97) Setting.clearAll();
  else misbehave();
}

/** Now and then it forgets the other side. */
function drive(): void {
  if (roll(16) !== 0) coast();
  (roll(2) === 0 ? motorA : motorB).set(1 + roll(100));
}

function coast(): void {
  motorA.off();
  motorB.off();
}

function sleep(): void {
  const sources = roll(4);
  log("asking for sources {}", sources);
  DeepSleep.request(sources & 1 ? button.wake : 0, sources & 2 ? 500 + roll(5000) : 0);
}

function misbehave(): void {
  const how = roll(3);
  if (how === 0) unreachable();
  while (how === 1) roll(2);
  for (let line = 0; line < 200; line++) log("flood");
}
