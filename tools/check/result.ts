/** The outcome of a check. `catnap check --json` prints this as it is, hence the style of its names. */
import { formatCommand } from "../scenario/format.js";
import type { Headers } from "../scenario/steps.js";
import { formatSettingValue } from "../image/settings.js";
import type { PropertyName } from "./breach.js";
import { formatFinding } from "./counterexample.js";
import type { Exploration } from "./explore.js";
import type { Search } from "./search.js";
import type { PropertiesSource, Subject } from "./subject.js";

export const CHECK_FORMAT = 1;

export interface CheckFailure {
  property: PropertyName;
  /** One sentence. */
  message: string;
  /** Where the author's property stands, as `file:line`. */
  place: string | null;
  /** How many events lead to it. No run that was tried fails with fewer. */
  events: number;
  /** A scenario that fails for this reason. Null for a state that nothing reaches. */
  scenario: string | null;
}

export interface CheckResult {
  format: typeof CHECK_FORMAT;
  policy: string;
  board: string;
  passed: boolean;
  /** Every run of up to this many events was tried, or one of them failed. */
  depth: number;
  /** Greater than `depth` in a pass only if the search ran out of effort. */
  depth_asked: number;
  /** After merging. */
  states: number;
  runs: number;
  /** Runs that took too long to simulate, and were given up before they had come to rest. */
  runs_cut_short: number;
  /** More depth would find no new state. */
  exhausted: boolean;
  /** The events that were tried, as a scenario writes them. docs/check.md says when each kind is. */
  events: { fast: string[]; slow: string[]; voltages: string[] };
  /** The settings that were not at their defaults. */
  settings: Record<string, string>;
  /** Words of the policy's that were merged as counters. */
  counters: number;
  properties_file: string | null;
  /** The shipped policy whose file that is, if this one has none of its own. */
  properties_inherited_from: string | null;
  own_properties: number;
  /** Which of the built-in properties were lifted, and why. */
  waived: string[];
  states_reached: string[];
  states_unreached: string[];
  failure: CheckFailure | null;
}

function formatSettings({ image, properties }: Subject): Record<string, string> {
  const values = properties.settings;
  const changed = image.settings.filter(
    ({ name, initial }) => (values.get(name) ?? initial) !== initial,
  );
  return Object.fromEntries(
    changed.map(({ name, unit }) => [name, formatSettingValue(values.get(name) ?? 0, unit)]),
  );
}

function waivers({ board, properties }: Subject): string[] {
  const { neverRests, ignoresBattery, restsIn, unreached } = properties;
  const restless = neverRests ? "it never rests" : "with no battery it need not rest";
  return [
    ...(neverRests || board.batteryMah === null ? [restless] : []),
    ...(ignoresBattery ? ["it ignores the battery"] : []),
    ...restsIn.map((state) => `${state} counts as rest`),
    ...unreached.map((state) => `${state} need not be reached`),
  ];
}

function unreachable(states: string[], depth: number): CheckFailure {
  const message = `No run of up to ${depth} events reaches the ${states.length === 1 ? "state" : "states"} ${states.join(", ")}.`;
  return { property: "reachable", message, place: null, events: depth, scenario: null };
}

function describe(search: Search, headers: Headers, file?: string): CheckFailure | null {
  const { finding, subject } = search;
  if (!finding) return null;
  const { property, message, line } = finding.breach;
  return {
    property,
    message,
    place: line === undefined ? null : `${file}:${line}`,
    events: finding.events.length,
    scenario: formatFinding(finding, headers, formatSettings(subject)),
  };
}

export function resultOf(
  exploration: Exploration,
  source: PropertiesSource | undefined,
  headers: Headers,
): CheckResult {
  const { searches, failed, depth, limits } = exploration;
  const [main, ...others] = searches;
  const { image, board, properties, environment } = main.subject;
  const unreached = image.states.filter((state) => !exploration.reached(state));
  const missed = unreached.filter((state) => !properties.unreached.includes(state));
  let failure = failed ? describe(failed, headers, source?.file) : null;
  if (!failed && missed.length > 0) failure = unreachable(missed, depth);

  const { moves } = environment;
  const extra = others.flatMap(({ subject }) => subject.environment.moves);
  const written = (some: typeof moves): string[] => some.map(({ action }) => formatCommand(action));
  return {
    format: CHECK_FORMAT,
    policy: image.name,
    board: board.name,
    passed: failure === null,
    depth,
    depth_asked: limits.depth,
    states: exploration.total("states"),
    runs: exploration.total("runs"),
    runs_cut_short: exploration.total("cutShort"),
    exhausted: !failed && depth === limits.depth && main.isExhausted,
    events: {
      fast: written(moves.filter(({ slow }) => !slow)),
      slow: written(moves.filter(({ slow }) => slow)),
      voltages: written(extra.filter((move) => !moves.includes(move))),
    },
    settings: formatSettings(main.subject),
    counters: main.follower.merger.counters,
    properties_file: source?.file ?? null,
    properties_inherited_from: source?.inheritedFrom ?? null,
    own_properties: properties.rules.length + (properties.wakesOn ? 1 : 0),
    waived: waivers(main.subject),
    states_reached: image.states.filter((state) => exploration.reached(state)),
    states_unreached: unreached,
    failure,
  };
}
