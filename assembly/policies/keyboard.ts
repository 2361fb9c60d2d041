// One half of a split keyboard. Left alone it scans less often, dims, and stops its radio.
import { Event, Published, RadioMode } from "catnap-esp32/assembly";
import { cascade, enter, Level, stuck } from "./parts/levels";

export function start(): void {
  // A swap leaves these as the last policy had them.
  Published.stickMs.store(0);
  Published.pollMs.store(0);
  Published.stuckMs.store(stuck.value);
  run(cascade.settle());
}

export function onEvent(event: Event): void {
  if (event.from(stuck)) Published.stuckMs.store(stuck.value);
  else if (cascade.heeds(event)) run(cascade.follow(event));
}

function run(level: Level): void {
  enter(level, level.scanMs, RadioMode.Listening);
}
