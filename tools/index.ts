/** catnap as a library, for your own tests. Bad input rejects with an `InputError`. */
import "./extensions/index.js";
import { loadPolicy } from "./build/index.js";
import type { CheckOptions, CheckResult } from "./check/index.js";
import { diagramOf } from "./diagram/index.js";
import { formatMermaid } from "./diagram/mermaid.js";
import type { PolicyImage } from "./image/index.js";
import { checkReports, type ReportPaths, runWithReports } from "./report/files.js";
import { type LoadOptions, loadScenario } from "./scenario/load.js";
import type { SimResult } from "./scenario/result.js";
import type { SignalValue } from "./sim/events.js";
import { MS } from "./text/units.js";

export { InputError, type Place } from "./errors.js";
export type { Failure } from "./scenario/result.js";
export type { CheckResult, PolicyImage, SignalValue, SimResult };

/** A line of the trace. `t` is in milliseconds since the first power-on. */
export interface Change {
  t: number;
  signal: string;
  value: SignalValue;
}

export interface SimulateOptions extends LoadOptions, ReportPaths {
  /** Called for every signal at 0, then for each change. */
  onChange?: (change: Change) => void;
}

/** Builds a shipped policy by its name, or a `.ts`, `.wasm` or `.wat` by its path. */
export function build(policy: string): Promise<PolicyImage> {
  return loadPolicy(policy);
}

/** The Mermaid text that `catnap diagram` prints. */
export async function diagram(policy: string): Promise<string> {
  return formatMermaid(diagramOf(await loadPolicy(policy)));
}

/** Runs a scenario's file, or its text. A failed expectation is in the result: it does not reject. */
export async function simulate(
  scenario: string | { text: string },
  options: SimulateOptions = {},
): Promise<SimResult> {
  const loaded = await (typeof scenario === "string"
    ? loadScenario(scenario, options)
    : loadScenario("scenario", options, new TextEncoder().encode(scenario.text)));
  checkReports([loaded], [options]);
  const change = (us: number, signal: string, value: SignalValue): void =>
    options.onChange?.({ t: us / MS, signal, value });
  return (await runWithReports(loaded, options, { observers: [{ change }] })).result;
}

/** Searches a policy as `catnap check` does. A breach is in the result, and no file is written. */
export async function check(
  policy: string,
  options: Pick<CheckOptions, "board" | "depth" | "properties"> = {},
): Promise<CheckResult> {
  const { checkPolicy } = await import("./check/index.js");
  return checkPolicy(policy, options);
}
