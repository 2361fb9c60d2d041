/** Searches a policy for a run that breaks one of its properties. */
import { setImmediate } from "node:timers/promises";
import { shippedBoards } from "../board/load.js";
import { loadPolicy, shippedPolicies } from "../build/index.js";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { formatCommand } from "../scenario/format.js";
import { formatSettingValue } from "../text/units.js";
import { formatFinding, headerFor } from "./counterexample.js";
import { CHECK_FORMAT, type CheckFailure, type CheckResult } from "./result.js";
import { type Finding, Search } from "./search.js";
import { findProperties, loadSubject, plainBoard, searchSettings } from "./subject.js";
import type { Subject } from "./trial.js";

export type { CheckFailure, CheckResult };

export const DEFAULT_DEPTH = 5;
export const MAX_DEPTH = 50;
const PROGRESS_MS = 200;

export interface CheckProgress {
  /** The number of events in the runs now being tried. */
  level: number;
  depth: number;
  states: number;
  runs: number;
}

export interface CheckOptions {
  /** A shipped board's name or a path. It may be left out where only one shipped board makes sense. */
  board?: string;
  depth?: number;
  /** In place of the `.check` file beside the policy. */
  properties?: string;
  /** The policy's image, if the caller has loaded it already. */
  image?: PolicyImage;
  /** Where a failure's scenario will be kept. Its paths are then relative to that. */
  folder?: string;
  onProgress?(progress: CheckProgress): void;
}

/** Returns the depth at which it stopped. */
async function explore(
  search: Search,
  depth: number,
  onProgress: CheckOptions["onProgress"],
): Promise<number> {
  let toldMs = performance.now();
  for (let level = 0; level <= depth; level++) {
    const steps = search.deepen(level);
    while (!steps.next().done) {
      if (performance.now() - toldMs < PROGRESS_MS) continue;
      onProgress?.({ level, depth, states: search.states, runs: search.runs });
      // The caller may have a port or a page to serve.
      await setImmediate();
      toldMs = performance.now();
    }
    if (search.finding) return level;
  }
  return depth;
}

function formatSettings({ image }: Subject, values: Map<string, number>): Record<string, string> {
  const changed = image.settings.filter(
    ({ name, initial }) => (values.get(name) ?? initial) !== initial,
  );
  return Object.fromEntries(
    changed.map(({ name, unit }) => [name, formatSettingValue(values.get(name) ?? 0, unit)]),
  );
}

function waivers({ board, properties }: Subject): string[] {
  const { neverRests, restsIn, unreached } = properties;
  return [
    ...(neverRests
      ? ["it never rests"]
      : board.batteryMah === null
        ? ["with no battery it need not rest"]
        : []),
    ...restsIn.map((state) => `${state} counts as rest`),
    ...unreached.map((state) => `${state} need not be reached`),
  ];
}

function unreachable(states: string[], depth: number): CheckFailure {
  const message = `No run of up to ${depth} events reaches the ${states.length === 1 ? "state" : "states"} ${states.join(", ")}.`;
  return { property: "reachable", message, place: null, events: depth, scenario: null };
}

/** `policy` is a shipped policy's name or a path. Bad input is an `InputError`; a breach is a result. */
export async function checkPolicy(
  policy: string,
  options: CheckOptions = {},
): Promise<CheckResult> {
  const { depth = DEFAULT_DEPTH, folder } = options;
  if (!Number.isInteger(depth) || depth < 1 || depth > MAX_DEPTH)
    throw new InputError(`the depth is a whole number from 1 to ${MAX_DEPTH}; found ${depth}.`);
  const image = options.image ?? (await loadPolicy(policy));
  const board = options.board ?? plainBoard(image);
  const file = options.properties ?? (await findProperties(policy, image));
  const subject = await loadSubject(image, board, file);

  const values = searchSettings(subject);
  const settings = formatSettings(subject, values);
  const search = new Search(subject, values);
  const level = await explore(search, depth, options.onProgress);
  // Other values could hide a fault of the defaults, so those get the run from power-on at least.
  const plain =
    search.finding || Object.keys(settings).length === 0
      ? undefined
      : new Search(subject, new Map());
  if (plain) await explore(plain, 0, undefined);

  const describe = (finding: Finding, used: Record<string, string>): CheckFailure => {
    const { property, message, line } = finding.breach;
    const headers = {
      board: headerFor(board, shippedBoards().includes(board.toLowerCase()), folder),
      policy: headerFor(policy, shippedPolicies().includes(policy.toLowerCase()), folder),
    };
    const place = line === undefined ? null : `${file}:${line}`;
    return {
      property,
      message,
      place,
      events: finding.events.length,
      scenario: formatFinding(finding, headers, used),
    };
  };
  const isReached = (state: string): boolean =>
    search.reached.has(state) || plain?.reached.has(state) === true;
  const unreached = image.states.filter((state) => !isReached(state));
  const missed = unreached.filter((state) => !subject.properties.unreached.includes(state));
  let failure = missed.length > 0 ? unreachable(missed, depth) : null;
  if (plain?.finding) failure = describe(plain.finding, {});
  if (search.finding) failure = describe(search.finding, settings);

  const tried = (untimed: boolean): string[] =>
    subject.surroundings.moves
      .filter((move) => (move.untimed ?? false) === untimed)
      .map(({ action }) => formatCommand(action));
  return {
    format: CHECK_FORMAT,
    policy: image.name,
    board: subject.board.name,
    passed: failure === null,
    depth: level,
    states: search.states,
    runs: search.runs,
    exhausted: !search.finding && search.isExhausted,
    events: { timed: tried(false), untimed: tried(true) },
    settings,
    counters: search.counters,
    properties_file: file ?? null,
    own_properties: subject.properties.rules.length + (subject.properties.wakesOn ? 1 : 0),
    waived: waivers(subject),
    states_reached: image.states.filter(isReached),
    states_unreached: unreached,
    failure,
  };
}
