/** Runs a scenario and writes the reports that were asked for. */
import { loadFirmware } from "../firmware/index.js";
import type { Observer } from "../scenario/observer.js";
import { type Run, type RunOptions, runScenario } from "../scenario/run.js";
import { policiesOf, type Scenario } from "../scenario/scenario.js";
import { SignalTable } from "../scenario/signal-table.js";
import { renderPage } from "./html.js";
import { checkOutputs, OutputFile } from "./output.js";
import { Recorder } from "./recorder.js";
import { traceWriter } from "./trace.js";
import { vcdWriter } from "./vcd.js";
import { MS } from "../text/units.js";

export const REPORT_KINDS = ["trace", "vcd", "html"] as const;

export type ReportPaths = Partial<Record<(typeof REPORT_KINDS)[number], string>>;

export async function runWithReports(
  scenario: Scenario,
  paths: ReportPaths,
  options: RunOptions = {},
): Promise<Run> {
  const firmware = await loadFirmware(scenario.board.chip);
  const policies = policiesOf(scenario);
  const { signals } = new SignalTable(scenario.board, policies);
  const files: OutputFile[] = [];
  const open = (path: string, what: string): ((text: string) => void) => {
    const file = new OutputFile(path, what);
    files.push(file);
    return (text) => file.write(text);
  };
  try {
    const observers: Observer[] = [...(options.observers ?? [])];
    if (paths.trace) observers.push(traceWriter(open(paths.trace, "trace")));
    if (paths.vcd) observers.push(vcdWriter(open(paths.vcd, "waveforms"), signals, policies));
    const page = paths.html && { write: open(paths.html, "page"), recorder: new Recorder(signals) };
    if (page) observers.push(page.recorder);

    const run = runScenario(scenario, firmware, { ...options, observers, profile: Boolean(page) });
    const { durationUs, profile } = run.energy;
    if (page && profile) {
      const failuresUs = run.result.failures.map(({ at_ms: ms }) => ms * MS);
      page.write(await renderPage(run, page.recorder.data(durationUs, profile, failuresUs)));
    }
    return run;
  } finally {
    for (const file of files) file.close();
  }
}

/** Refuses, before anything is written, a report that would replace an input or another report. */
export function checkReports(scenarios: Scenario[], reports: ReportPaths[]): void {
  const paths = reports.flatMap((report) => REPORT_KINDS.flatMap((kind) => report[kind] ?? []));
  checkOutputs(
    paths,
    scenarios.flatMap(({ sources }) => sources),
  );
}
