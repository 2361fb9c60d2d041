/** A check as a command runs it: with progress, and with a failure saved as a scenario file. */
import { loadPolicy } from "../build/index.js";
import { InputError } from "../errors.js";
import { warnOfHeap } from "../firmware/heap.js";
import { rewriteLine } from "../report/progress.js";
import { saveScenario } from "./counterexample.js";
import { type CheckOptions, checkPolicy, type CheckResult } from "./index.js";
import { formatFailure, formatSummary, progressPrinter } from "./report.js";

export interface Outcome {
  result: CheckResult;
  /** Where the failure's scenario was saved. */
  file?: string;
  /** The verdict: one line for a pass, and the steps for a failure. */
  text: string;
}

export async function runCheck(policy: string, options: CheckOptions): Promise<Outcome> {
  const { folder = "." } = options;
  const checking = checkPolicy(policy, { ...options, folder, onProgress: progressPrinter() });
  const result = await checking.finally(() => rewriteLine(""));
  const { failure } = result;
  if (!failure) return { result, text: formatSummary(result) };
  await warnOfHeap(options.image ?? (await loadPolicy(policy)));
  let file: string | undefined;
  try {
    if (failure.scenario !== null)
      file = saveScenario(failure.scenario, folder, `${result.policy}-${failure.property}`);
  } catch (error) {
    // The finding matters more than its file, and the report has its steps.
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
  }
  return { result, file, text: formatFailure(result, failure, file) };
}
