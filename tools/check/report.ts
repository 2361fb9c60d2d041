/** A check's progress and outcome, for a person. */
import { relative } from "node:path";
import { rewriteLine } from "../report/progress.js";
import type { CheckProgress } from "./explore.js";
import type { CheckFailure, CheckResult } from "./result.js";

const WIDTH = 100;
const LABEL_WIDTH = 13;
/** Away from a terminal, a line of progress comes this often. */
const LINE_MS = 5000;

const HINTS: Partial<Record<CheckFailure["property"], string>> = {
  rests:
    'If that is meant, write "rests in STATE" or "never rests" in the .check file beside the policy.',
  wakes:
    'If no press is meant to wake it, write "wakes only on timer" or "rests in STATE" in the .check file beside the policy.',
  "no-self-wake":
    'If that is meant, "wakes only on …" or "rests in STATE" in the .check file beside the policy can say so.',
  "flat-battery": 'If that is meant, write "ignores battery" in the .check file beside the policy.',
  reachable:
    'Try a greater --depth. If it takes something that the search does not try, write "unreached STATE" in the .check file beside the policy.',
};

function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}

function shown(path: string | null): string {
  const near = relative(".", path ?? "");
  return near.startsWith("..") ? (path ?? "") : near;
}

function row(label: string, text: string): string {
  const lines = [""];
  for (const word of text.split(" ")) {
    if (LABEL_WIDTH + 2 + lines[lines.length - 1].length + word.length > WIDTH) lines.push("");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines
    .map((line, i) => `  ${(i === 0 ? label : "").padEnd(LABEL_WIDTH - 1)}${line}`)
    .join("\n");
}

/** `file` is where the scenario was saved, if it was. */
export function formatFailure(
  { policy, board, properties_inherited_from: from }: CheckResult,
  failure: CheckFailure,
  file?: string,
): string {
  const { message, place, scenario, property } = failure;
  const steps = scenario?.split("\n").filter((line) => /^\d/.test(line)) ?? [];
  const quoted = file !== undefined && /[^\w./\\:-]/.test(file) ? `"${file}"` : file;
  return [
    `FAILED  ${policy} on ${board}`,
    place === null ? message : `${shown(place)}: ${message}`,
    ...(steps.length > 0 ? ["", ...steps.map((line) => `  ${line}`), ""] : []),
    ...(quoted === undefined ? [] : [`Replay it with: catnap sim ${quoted}`]),
    ...(property in HINTS ? [HINTS[property]] : []),
    ...(from !== null && property === "own"
      ? [
          `It has ${from}'s states and settings, so it is held to ${from}'s properties. A .check file beside it, even an empty one, takes their place.`,
        ]
      : []),
  ].join("\n");
}

export function formatSummary(result: CheckResult): string {
  const { policy, board, depth, depth_asked: asked, states, runs } = result;
  const figures = `${count(states, "state")} in ${count(runs, "run")} of up to ${count(depth, "event")}`;
  const cut = result.runs_cut_short > 0 ? `; ${result.runs_cut_short} too long to finish` : "";
  const short =
    depth < asked
      ? `. It stopped short of ${asked}: this policy has very many states, or long timeouts that are no settings. --depth lifts the limit`
      : "";
  return `passed  ${policy} on ${board}: ${figures}${cut}${short}`;
}

function held(result: CheckResult): string {
  const { own_properties: own, properties_inherited_from: from, states_reached: states } = result;
  const whose = from === null ? "of its own" : `of ${from}, whose states and settings it has`;
  return [
    "No trap, and fuel and stack within bounds",
    "no help from the host",
    "left alone it rests",
    "a press ends every sleep",
    "it never wakes by itself in a loop",
    `every state is reached (${states.join(", ") || "it declares none"})`,
    own > 0
      ? `${own} ${whose}, in ${shown(result.properties_file)}`
      : "no .check file adds to these",
  ].join("; ");
}

function tried({ events, settings }: CheckResult): string[] {
  const changed = Object.entries(settings).map(([name, value]) => `${name} ${value}`);
  const lists: [string, string[]][] = [
    ["Just before, at and just after each deadline", events.fast],
    [
      "The same as the first event, and later once in each state and position of the inputs",
      events.slow,
    ],
    ["As the only event", events.voltages],
    ["With these settings, and the defaults only with no event", changed],
  ];
  return lists.flatMap(([how, what]) => (what.length > 0 ? [`${how}: ${what.join(", ")}.`] : []));
}

export function formatCoverage(result: CheckResult): string {
  const { depth, counters, exhausted, waived } = result;
  const counting = counters > 0 ? `, in ${count(counters, "counter")}` : "";
  const merged = `States that differ only in the time left on timers that are due in the same order${counting}, or inside the application.`;
  const longer = exhausted ? "" : `runs of more than ${count(depth, "event")} (see --depth); `;
  return [
    row("Held", `${held(result)}.`),
    ...(waived.length > 0 ? [row("Waived", `${waived.join("; ")}.`)] : []),
    ...tried(result).map((text, i) => row(i === 0 ? "Tried" : "", text)),
    row("Merged", merged + (exhausted ? " More depth would find no new state." : "")),
    row(
      "Not covered",
      `This is a bounded search, and no proof. It leaves out ${longer}other times, keys, voltages and settings; changes of a setting; swaps and power cuts; frames and cells sent to the policy.`,
    ),
  ].join("\n");
}

/** One line that is redrawn on a terminal, and a line now and then elsewhere. Both go to stderr. */
export function progressPrinter(): (progress: CheckProgress) => void {
  let reportedMs = performance.now();
  return ({ level, depth, states, runs }) => {
    const text = `Checking depth ${level} of ${depth}: ${count(states, "state")}, ${count(runs, "run")}`;
    if (process.stderr.isTTY) rewriteLine(text);
    else if (performance.now() - reportedMs >= LINE_MS) {
      reportedMs = performance.now();
      console.error(text);
    }
  };
}
