// Lit until nothing has moved for `timeout`, then in deep sleep until something does.
import { Cascade, Cpu, DeepSleep, Machine, minutes } from "catnap-esp32/assembly";
import { Setting, Start, State } from "catnap-esp32/assembly";

const LIT = State.named("LIT");
const DARK = State.named("DARK");
const cascade = Cascade.from(LIT).then(Setting.timeout("timeout", minutes(1)), DARK);

// The application's interrupt is on an edge, which light sleep would miss.
Machine.onEnter(() => Cpu.stayAwake(80)).on(Start.any, cascade);

DARK.deepSleep(sleepUntilMotion);

function sleepUntilMotion(): void {
  DeepSleep.request(DeepSleep.applicationPins);
}
