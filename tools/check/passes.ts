/** The searches that make up a check: one deep, and some shallow ones with other values. */
import { Unit } from "../abi/constants.js";
import { isZero } from "../scenario/signals.js";
import { MINUTE } from "../text/units.js";
import { RUNNING } from "./conditions.js";
import { noProperties, type Properties, type Rule } from "./properties.js";
import type { Subject } from "./subject.js";
import { positionKey, voltage } from "./environment.js";

/** Polling is slow to simulate, so long timeouts become SHORTEST_MS, and up from there in steps. */
const LONG_MS = 20_000;
const SHORTEST_MS = 1000;
const STEP_MS = 250;

const BATTERY_SWEEP_MV = [2700, 3150, 3450, 3650, 4200];
const ANALOG_SWEEP_MV = [300, 600, 900, 1200, 1500, 1800, 2100, 2400, 2700, 3300];
/** No lithium cell should feed a motor between these voltages. A lower one means no battery. */
const FLAT_MV = [2500, 2800];

function shallow(subject: Subject, depth: number, changes: Partial<Properties>): Subject {
  const properties = { ...subject.properties, ...changes };
  return { ...subject, properties, isThorough: false, depth };
}

/** The shortened settings keep their order, and stay within their ranges. The author's own values come first. */
function shortened({ image, environment, properties }: Subject): Map<string, number> {
  const long = image.settings.filter(
    ({ unit, initial }) =>
      environment.pollSignal && unit === Unit.Milliseconds && initial > LONG_MS,
  );
  const lengths = [...new Set(long.map(({ initial }) => initial))].sort((a, b) => a - b);
  const values = long.map(({ name, initial, min }): [string, number] => [
    name,
    Math.max(min, SHORTEST_MS + STEP_MS * lengths.indexOf(initial)),
  ]);
  return new Map([...values, ...properties.settings]);
}

/** For a policy that reads the battery and drives a motor. */
function flatBatteryRules({ image, board, environment, properties }: Subject): Rule[] {
  const motors = board.roles.filter(
    ({ name, motor }) => motor && image.roles.some((role) => role.name === name),
  );
  const usesBattery = environment.voltages.includes("battery") && !properties.ignoresBattery;
  if (motors.length === 0 || !usesBattery) return [];
  const isFlat = (mv: unknown): boolean => Number(mv) > FLAT_MV[0] && Number(mv) < FLAT_MV[1];
  return [
    {
      property: "flat-battery",
      text: "no motor runs after two minutes on a flat battery",
      kind: "when",
      condition: [[{ name: positionKey("battery"), test: isFlat }, RUNNING]],
      demands: motors.map(({ name }) => ({ name, value: "0", test: isZero })),
      graceUs: 2 * MINUTE,
    },
  ];
}

/** One event: a voltage that the deep search does not try. */
function sweep(subject: Subject): Subject[] {
  const moves = subject.environment.voltages.flatMap(
    (role) => voltage(role, role === "battery" ? BATTERY_SWEEP_MV : ANALOG_SWEEP_MV).moves,
  );
  if (moves.length === 0) return [];
  const environment = { ...subject.environment, moves };
  const rules = [...subject.properties.rules, ...flatBatteryRules(subject)];
  return [shallow({ ...subject, environment }, 1, { rules })];
}

/** Each setting at either end of its range. That may well keep it awake, so only faults count. */
function extremes(subject: Subject): Subject[] {
  return subject.image.settings.flatMap(({ name, initial, min, max, unit }) =>
    [min, ...(unit === Unit.Milliseconds && max > LONG_MS ? [] : [max])]
      .filter((value) => value !== initial)
      .map((value) => {
        const settings = new Map([...subject.properties.settings, [name, value]]);
        const environment = { ...subject.environment, moves: [] };
        const lenient = { ...noProperties(), neverRests: true, settings };
        return shallow({ ...subject, environment }, 0, lenient);
      }),
  );
}

/** The deep search comes first. */
export function passesFor(given: Subject): Subject[] {
  const settings = shortened(given);
  const subject = { ...given, properties: { ...given.properties, settings } };
  const defaults = settings.size > 0 ? [shallow(given, 0, { settings: new Map() })] : [];
  return [subject, ...defaults, ...sweep(subject), ...extremes(subject)];
}
