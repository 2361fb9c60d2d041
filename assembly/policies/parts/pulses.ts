// The pulser's motor: one side of the bridge in the first half of each cycle, the other in the second.
import {
  Duration,
  Event,
  EventKind,
  Machine,
  milliseconds,
  Output,
  seconds,
  Setting,
  Timer,
} from "catnap-esp32/assembly";

/** Between the two sides, whatever the settings. The battery is read in it. */
const SHORTEST_REST = milliseconds(20);

const cycle = Setting.duration("cycle", seconds(1), milliseconds(200), seconds(10));
const pulse = Setting.duration("pulse", milliseconds(250), milliseconds(10), seconds(1));
const intensity = Setting.percent("intensity", 65);

const motorA = Output.named("motor_a");
const motorB = Output.named("motor_b");
const halfOver = Timer.create();
/** Its event marks the start of a rest. */
export const pulseOver = Timer.create();

let side = motorA;
let isDriving = false;

Machine.onEvent(followPulses);

export function startPulses(): void {
  beginHalf(motorA);
}

export function stopPulses(): void {
  halfOver.stop();
  pulseOver.stop();
  coast();
}

function followPulses(event: Event): void {
  if (event.from(halfOver)) beginHalf(side == motorA ? motorB : motorA);
  else if (event.from(pulseOver)) coast();
  else if (event.kind == EventKind.Setting) {
    halfOver.change(halfLength());
    pulseOver.change(pulseLength());
    if (isDriving) side.set(intensity.value);
  }
}

function beginHalf(next: Output): void {
  coast();
  side = next;
  side.set(intensity.value);
  isDriving = true;
  halfOver.start(halfLength());
  pulseOver.start(pulseLength());
}

function coast(): void {
  if (isDriving) side.off();
  isDriving = false;
}

/** The odd millisecond of a cycle goes to its second half. */
function halfLength(): Duration {
  return (cycle.value + (side == motorB ? 1 : 0)) / 2;
}

function pulseLength(): Duration {
  return min(pulse.value, cycle.value / 2 - SHORTEST_REST);
}
