/** Diagrams written by hand, with the shapes that are hard to draw. */
import { type Diagram, End } from "../../tools/image/origin.js";

/** A state is "PARENT/NAME" or "NAME", then its notes. An arrow is its two ends and its label. */
export function diagramFrom(states: string[][], arrows: string[][], notes: string[] = []): Diagram {
  return {
    states: states.map(([path, ...notes]) => {
      const [name, parent] = path.split("/").reverse();
      return { name, parent, notes };
    }),
    notes,
    arrows: arrows.map(([from, to, label = ""]) => ({ from, to, label })),
  };
}

export const NESTED = diagramFrom(
  [["ON", "exit / dark"], ["ON/LIT", "entry / light"], ["ON/DIM"], ["OFF"]],
  [
    [End.Start, "LIT"],
    [End.Start, "OFF", "fault"],
    [End.Start, "OFF", "brown-out"],
    ["LIT", "DIM", "after 1m"],
    ["LIT", "LIT", "tapped [isDark] / beep"],
    ["ON", "LIT", "moved"],
    ["DIM", "ON", "tapped"],
    ["ON", "OFF", "held"],
    ["OFF", "OFF", "refused"],
    ["OFF", "OFF", "tapped"],
    ["OFF", End.DeepSleep],
    [End.Any, "OFF", "emergency"],
    [End.Code, "DIM"],
  ],
  ["usb / report"],
);

export const PULSER = diagramFrom(
  [
    ["AWAKE"],
    ["AWAKE/RUNNING", "entry / watchBattery"],
    ["RUNNING/STARTING", "entry / readBattery"],
    ["RUNNING/SESSION", "entry / startPulses", "exit / coast"],
    ["AWAKE/COUNTDOWN", "entry / showCountdown"],
    ["AWAKE/FINISHED", "entry / showGreen"],
    ["AWAKE/LOW_BATTERY", "entry / flashRed"],
    ["ENDING"],
    ["ENDING/WAIT_RELEASE", "entry / blink"],
    ["ENDING/SLEEP"],
  ],
  [
    [End.Start, "STARTING"],
    [End.Start, "ENDING", "fault"],
    [End.Start, "ENDING", "brown-out"],
    ["STARTING", "SESSION", "battery read [isCharged]"],
    ["STARTING", "LOW_BATTERY", "battery read"],
    ["SESSION", "SESSION", "button tapped / restart"],
    ["SESSION", "FINISHED", "after session"],
    ["RUNNING", "COUNTDOWN", "button held"],
    ["RUNNING", "LOW_BATTERY", "battery flat"],
    ["COUNTDOWN", "ENDING", "after countdown"],
    ["COUNTDOWN", "ENDING", "button released"],
    ["FINISHED", "ENDING", "after 1s"],
    ["LOW_BATTERY", "ENDING", "after 1200ms"],
    ["AWAKE", "ENDING", "emergency"],
    ["WAIT_RELEASE", "SLEEP", "button released"],
    ["SLEEP", "WAIT_RELEASE", "button pressed"],
    ["SLEEP", "SLEEP", "refused"],
    ["SLEEP", End.DeepSleep],
  ],
);

const LEVELS = Array.from({ length: 16 }, (_, i) => `LEVEL_${i}`);

/** As many states as a policy may have. */
export const SIXTEEN = diagramFrom(
  LEVELS.map((name) => [name]),
  [
    [End.Start, LEVELS[0]],
    ...LEVELS.map((name, i) => [name, LEVELS[(i + 1) % 16], "button tapped"]),
    ...LEVELS.filter((_, i) => i % 5 === 4).map((name) => [name, LEVELS[0], "button held"]),
  ],
);
