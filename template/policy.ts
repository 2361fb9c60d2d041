// A lamp that a press switches on. It goes out after `timeout`, or when the button is held.
import { Button, Cause, Cpu, Event, Gesture, minutes, Output } from "catnap-esp32/assembly";
import { seconds, Setting, SleepPath, State, Timer } from "catnap-esp32/assembly";

export const name = "lamp";

const LIT = State.named("LIT");
const timeout = Setting.timeout("timeout", minutes(2));
const lamp = Output.named("lamp");
const button = Button.named("button", Setting.timeout("hold", seconds(2)));
const sleepPath = SleepPath.create(button, lamp);
const timeUp = Timer.create();

export function start(cause: Cause): void {
  Cpu.lightSleep(80);
  sleepPath.cancel();
  button.begin(cause);
  LIT.enter();
  lamp.on();
  timeUp.start(timeout.value);
}

export function onEvent(event: Event): void {
  const gesture = button.follow(event);
  if (sleepPath.hasBegun) {
    // Where the button cannot end deep sleep, its press is the wake.
    if (sleepPath.follow(event)) start(Cause.Pin);
  } else if (event.from(timeUp) || gesture == Gesture.Hold) sleepPath.begin();
  else if (event.from(timeout)) timeUp.change(timeout.value);
  else if (gesture == Gesture.Tap) timeUp.start(timeout.value);
}
