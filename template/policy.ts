// A lamp that a press switches on. It goes out after `timeout`, or when the button is held.
import { Button, Cpu, Machine, minutes, Output, seconds } from "catnap-esp32/assembly";
import { Setting, SleepPath, State } from "catnap-esp32/assembly";

export const name = "lamp";

const LIT = State.named("LIT");
const timeout = Setting.timeout("timeout", minutes(2));
const lamp = Output.named("lamp");
const button = Button.named("button", Setting.timeout("hold", seconds(2)));
const sleep = SleepPath.create(button, lamp);

Machine.onEnter(() => Cpu.lightSleep(80));

LIT.onEnter(() => lamp.on())
  .after(timeout, sleep)
  .on(button.tapped, LIT.restartTimeouts)
  .on(button.held, sleep);
