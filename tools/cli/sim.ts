/** `catnap sim`: runs scenarios on the real firmware over the chip model. */
import { statSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Command, InvalidArgumentError } from "commander";
import { warn } from "../errors.js";
import type { ReportPaths } from "../report/files.js";
import { policiesOf, type Scenario } from "../scenario/scenario.js";

const LONG_SCENARIO_BYTES = 1 << 20;

interface Options extends ReportPaths {
  policy?: string;
  board?: string;
  set?: Record<string, string>;
  json?: boolean;
  quiet?: boolean;
  log?: boolean;
}

/** Collects `--set idle=1m --set channel=6`. */
function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const match = /^\s*(\w+)\s*=\s*(.*\S)\s*$/.exec(text);
  if (!match) throw new InvalidArgumentError("Write NAME=VALUE, as in idle=1m.");
  return { ...earlier, [match[1].toLowerCase()]: match[2] };
}

async function simulate(given: string[], options: Options): Promise<void> {
  const { boardWarnings } = await import("../board/warnings.js");
  const { findScenarios } = await import("../scenario/find.js");
  const { loadScenario } = await import("../scenario/load.js");
  const { checkReports, REPORT_KINDS, runWithReports } = await import("../report/files.js");
  const { warnOfHeap } = await import("../firmware/heap.js");
  const { outputPaths } = await import("../report/output.js");
  const { withProgress } = await import("../report/progress.js");
  const { formatBriefly, formatFailures, formatRun } = await import("../report/text.js");

  // Everything is checked before anything runs, so bad input costs no wait and no file.
  const files = given.flatMap(findScenarios);
  // Parsing makes garbage fast, and V8 would let it pile up on top of the compiler's heap.
  if (files.some((file) => statSync(file).size > LONG_SCENARIO_BYTES))
    setFlagsFromString("--optimize-for-size");
  const scenarios: Scenario[] = [];
  for (const file of files)
    scenarios.push(await loadScenario(file, { ...options, settings: options.set }));
  const reports: ReportPaths[] = files.map(() => ({}));
  for (const kind of REPORT_KINDS) {
    if (options[kind] !== undefined)
      outputPaths(options[kind], files).forEach((path, i) => (reports[i][kind] = path));
  }
  checkReports(scenarios, reports);
  for (const warning of new Set(scenarios.flatMap(({ board }) => boardWarnings(board))))
    warn(warning);

  let failed = 0;
  for (const [i, scenario] of scenarios.entries()) {
    const { result, timeline } = await withProgress(scenario.file, (onProgress) =>
      runWithReports(scenario, reports[i], { onProgress, wholeLog: options.log }),
    );
    if (!result.passed) failed++;
    if (options.json) {
      console.log(JSON.stringify(result));
      if (!result.passed) console.error(formatFailures(result));
    } else if (options.quiet) console.log(formatBriefly(result));
    else console.log(`${i > 0 ? "\n" : ""}${formatRun(result, timeline)}`);
    if (result.faults > 0 || result.refusals.length > 0) {
      for (const policy of policiesOf(scenario)) await warnOfHeap(policy);
    }
    // With several scenarios the names are ours, so they are always shown.
    if (files.length > 1 || !options.json)
      for (const path of Object.values(reports[i])) console.error(`Wrote ${path}`);
  }
  if (files.length > 1 && !options.json)
    console.log(`\n${files.length - failed} of ${files.length} scenarios passed`);
  if (failed > 0) process.exitCode = 1;
}

export const command = new Command("sim")
  .description("run scenarios on the firmware, over a model of the chip")
  .argument("<scenario...>", "scenario files, or folders of them")
  .option("--policy <policy>", "use this policy in place of the scenario's")
  .option("--board <board>", "use this board in place of the scenario's")
  .option(
    "--set <name=value>",
    "store a setting before the first boot; may be repeated",
    addSetting,
  )
  .option("--json", "print one line of JSON for each scenario")
  .option("-q, --quiet", "print one line for each scenario, and its failures")
  .option("--log", "put every line of the firmware's log in the timeline")
  .option("--trace <file>", "write every change of every signal, as JSON Lines")
  .option("--vcd <file>", "write waveforms for GTKWave or PulseView")
  .option("--html <file>", "write a page with a zoomable timeline and the current")
  .action(simulate);
