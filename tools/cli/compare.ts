/** `catnap compare`: one scenario under several policies or settings. */
import { Command } from "commander";
import { InputError } from "../errors.js";
import type { LoadOptions } from "../scenario/load.js";
import type { SimResult } from "../scenario/result.js";

interface Options {
  policy?: string[];
  board?: string;
  json?: boolean;
}

/** `keyboard-eco`, `idle=1m`, or both and more joined by commas: `keyboard-eco,idle=1m,sleep=10m`. */
function parseVariant(text: string): LoadOptions {
  const [first, ...others] = text.split(/,\s*(?=[a-z]\w*\s*=)/i);
  const policy = /^[a-z]\w*\s*=/i.test(first) ? undefined : first;
  const settings = (policy === undefined ? [first, ...others] : others).map((pair) =>
    pair.split(/=(.*)/s, 2).map((part) => part.trim()),
  );
  return { policy, settings: Object.fromEntries(settings) as Record<string, string> };
}

async function compare(file: string, given: string[], options: Options): Promise<void> {
  const { loadScenario } = await import("../scenario/load.js");
  const { runWithReports } = await import("../report/files.js");
  const { withProgress } = await import("../report/progress.js");
  const { formatComparison, formatFailures } = await import("../report/text.js");

  const labels = [...(options.policy ?? []), ...given];
  if (labels.length === 0) {
    throw new InputError(
      "name a policy or a setting to compare, as in `catnap compare day.scenario keyboard-eco idle=1m`.",
    );
  }
  const scenarios = [];
  for (const label of labels)
    scenarios.push(await loadScenario(file, { ...parseVariant(label), board: options.board }));
  if (labels.length === 1) {
    scenarios.unshift(await loadScenario(file, { board: options.board }));
    labels.unshift(scenarios[0].policy.name);
  }

  const results: SimResult[] = [];
  for (const [i, scenario] of scenarios.entries()) {
    const { result } = await withProgress(labels[i], (onProgress) =>
      runWithReports(scenario, {}, { onProgress }),
    );
    results.push(result);
    if (options.json) console.log(JSON.stringify({ variant: labels[i], ...result }));
  }
  if (!options.json) console.log(formatComparison(labels, results));
  results.forEach((result, i) => {
    if (result.passed) return;
    console.error(
      `\nWith ${labels[i]}:\n${formatFailures({ ...result, failures: result.failures.slice(0, 1) })}`,
    );
    process.exitCode = 1;
  });
}

export const command = new Command("compare")
  .description("run one scenario under several policies or settings, side by side")
  .argument("<scenario>")
  .argument(
    "[variant...]",
    "a policy, settings, or both: keyboard-eco, idle=1m, keyboard-eco,sleep=10m",
  )
  .option(
    "--policy <policy>",
    "one more variant; may be repeated",
    (policy, earlier: string[] = []) => [...earlier, policy],
  )
  .option("--board <board>", "use this board in place of the scenario's")
  .option("--json", "print one line of JSON for each variant")
  .addHelpText("after", "\nA single variant is compared with the scenario as it is written.")
  .action(compare);
