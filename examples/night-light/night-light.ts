// Lit until nothing has moved for `timeout`, then in deep sleep until something does.
import { Cascade, Cpu, DeepSleep, Event, minutes, Setting, State } from "catnap-esp32/assembly";

const LIT = State.named("LIT");
const DARK = State.named("DARK");
const cascade = Cascade.from(LIT).then(Setting.timeout("timeout", minutes(1)), DARK);

export function start(): void {
  // The application's interrupt is on an edge, which light sleep would miss.
  Cpu.stayAwake(80);
  enter(cascade.evaluate());
}

export function onEvent(event: Event): void {
  if (cascade.handles(event)) enter(cascade.follow(event));
}

function enter(state: State): void {
  state.enter();
  if (DARK.isCurrent) DeepSleep.request(DeepSleep.applicationPins);
  else DeepSleep.cancel();
}
