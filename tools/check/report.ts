/** A check's progress and outcome, for a person. */
import type { CheckProgress } from "./index.js";
import type { CheckFailure, CheckResult } from "./result.js";

const WIDTH = 100;
const LABEL_WIDTH = 13;
/** Away from a terminal, a line of progress comes this often. */
const LINE_MS = 5000;

const HINTS: Partial<Record<CheckFailure["property"], string>> = {
  rests:
    'If that is meant, write "rests in STATE" or "never rests" in the .check file beside the policy.',
  reachable:
    'Try a greater --depth. If it takes something that the search does not try, write "unreached STATE" in the .check file beside the policy.',
};

function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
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
  { policy, board }: CheckResult,
  failure: CheckFailure,
  file?: string,
): string {
  const { message, place, scenario, property } = failure;
  const steps = scenario?.split("\n").filter((line) => /^\d/.test(line)) ?? [];
  const quoted = file !== undefined && /[^\w./\\:-]/.test(file) ? `"${file}"` : file;
  return [
    `FAILED  ${policy} on ${board}`,
    place === null ? message : `${place}: ${message}`,
    ...(steps.length > 0 ? ["", ...steps.map((line) => `  ${line}`), ""] : []),
    ...(quoted === undefined ? [] : [`Replay it with: catnap sim ${quoted}`]),
    ...(property in HINTS ? [HINTS[property]] : []),
  ].join("\n");
}

export function formatSummary({ policy, board, depth, states, runs }: CheckResult): string {
  return `passed  ${policy} on ${board}: ${count(states, "state")} in ${count(runs, "run")} of up to ${count(depth, "event")}`;
}

export function formatCoverage(result: CheckResult): string {
  const { depth, events, counters, own_properties: own, waived } = result;
  const settings = Object.entries(result.settings).map(([name, value]) => `${name} ${value}`);
  const held = [
    "no fault; no help from the host; left alone it rests; a press ends every deep sleep; it never wakes by itself in a loop",
    `every state is reached (${result.states_reached.join(", ") || "it declares none"})`,
    ...(own > 0 ? [`${own} of its own, in ${result.properties_file}`] : []),
  ];
  const merged = `States that differ only in the time left on timers that are due in the same order, in 64-bit globals${counters > 0 ? `, in ${count(counters, "counter")}` : ""}, or inside the application.`;
  const longer = result.exhausted
    ? ""
    : `runs of more than ${count(depth, "event")} (see --depth); `;
  return [
    row("Held", `${held.join("; ")}.`),
    ...(waived.length > 0 ? [row("Waived", `${waived.join("; ")}.`)] : []),
    row("Tried", `Just before, at and just after each deadline: ${events.timed.join(", ")}.`),
    row(
      "",
      `Once in each declared state, for each position of the inputs: ${events.untimed.join(", ")}.`,
    ),
    row(
      "Settings",
      settings.length > 0
        ? `${settings.join(", ")}. The defaults got only the run with no event.`
        : "The defaults.",
    ),
    row("Merged", merged + (result.exhausted ? " More depth would find no new state." : "")),
    row(
      "Not covered",
      `This is a bounded search, and no proof. It leaves out ${longer}other times, keys, voltages and settings; swaps and power cuts; frames and cells sent to the policy.`,
    ),
  ].join("\n");
}

/** One line that is redrawn on a terminal, and a line now and then elsewhere. Both go to stderr. */
export class ProgressLine {
  private toldMs = performance.now();

  readonly show = ({ level, depth, states, runs }: CheckProgress): void => {
    const text = `Checking depth ${level} of ${depth}: ${count(states, "state")}, ${count(runs, "run")}`;
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
    else if (performance.now() - this.toldMs >= LINE_MS) {
      this.toldMs = performance.now();
      console.error(text);
    }
  };

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}
