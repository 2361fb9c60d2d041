// One half of a split keyboard. Left alone it scans less often, dims, and stops its radio.
import { Event, RadioMode } from "catnap-esp32/assembly";
import * as keyboard from "./parts/keyboard";
import { cascade, enter, Level, stuck } from "./parts/levels";

export function start(): void {
  // A swap leaves these as the last policy had them.
  keyboard.stickMs.store(0);
  keyboard.pollMs.store(0);
  keyboard.stuckMs.store(stuck.value);
  run(cascade.evaluate());
}

export function onEvent(event: Event): void {
  if (event.from(stuck)) keyboard.stuckMs.store(stuck.value);
  else if (cascade.handles(event)) run(cascade.follow(event));
}

function run(level: Level): void {
  enter(level, level.scanMs, RadioMode.Listening);
}
