/** `npm run bench:sim [-- --json]`: what `catnap sim --trace` costs, and how that grows. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import "../tools/extensions/index.js";
import { packagePath } from "../tools/root.js";
import { formatCommand } from "../tools/scenario/format.js";
import { isAction } from "../tools/scenario/steps.js";
import { formatDuration } from "../tools/text/units.js";
import { DAY_US, OFFICE_DAY, officeSteps } from "./day.js";
import { benchCommand, printTable, reportMisses } from "./report.js";

const DAYS = 10;
const MOST = { day_seconds: 20, megabytes: 300 };
/** Time may grow as fast as the steps, and by a tenth more for the noise of timing it. */
const MOST_GROWTH = DAYS * 1.1;

interface Cost {
  seconds: number;
  cpu_seconds: number;
  megabytes: number;
}

const options = benchCommand("bench:sim").parse().opts<{ json?: boolean }>();
const folder = mkdtempSync(join(tmpdir(), "catnap-bench-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true }));

function written(name: string, lines: string[]): string {
  writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  return join(folder, name);
}

function officeDays(): string {
  const actions = officeSteps().filter(({ command }) => isAction(command));
  const day = (number: number): string[] =>
    actions.map(
      ({ atUs, command }) => `${formatDuration(number * DAY_US + atUs)} ${formatCommand(command)}`,
    );
  const days = Array.from({ length: DAYS }, (_, number) => day(number)).flat();
  return written("days.scenario", ["board leaf-s3-keyboard", ...days, `${DAYS}d end`]);
}

/** Runs the built command, as a user would. A failed scenario throws. */
function measure(scenario: string, policy: string): Cost {
  const usageFile = join(folder, "usage.json");
  const meter = written("meter.mjs", [
    'import { writeFileSync } from "node:fs";',
    `const file = ${JSON.stringify(usageFile)};`,
    'process.on("exit", () => writeFileSync(file, JSON.stringify(process.resourceUsage())));',
  ]);
  const node = ["--import", pathToFileURL(meter).href, packagePath("dist", "cli", "main.js")];
  const sim = ["sim", scenario, "--policy", policy, "--trace", join(folder, "trace.jsonl")];
  const started = performance.now();
  execFileSync(process.execPath, [...node, ...sim], { stdio: ["ignore", "ignore", "inherit"] });
  const elapsedMs = performance.now() - started;
  const usage = JSON.parse(readFileSync(usageFile, "utf8")) as NodeJS.ResourceUsage;
  return {
    seconds: Math.round(elapsedMs / 100) / 10,
    cpu_seconds: Math.round((usage.userCPUTime + usage.systemCPUTime) / 1e5) / 10,
    megabytes: Math.round((usage.maxRSS * 1024) / 1e6),
  };
}

execFileSync(process.execPath, ["--import", "tsx", packagePath("scripts", "prepare.ts")]);
const runs: Record<string, Cost> = {};
const missed: string[] = [];
for (const policy of ["keyboard", "keyboard-eco"]) {
  // So that the policy is compiled before anything is timed.
  measure(written("first.scenario", ["board leaf-s3-keyboard", "1s end"]), policy);
  const [day, days] = [measure(OFFICE_DAY, policy), measure(officeDays(), policy)];
  Object.assign(runs, { [`${policy}, 1 day`]: day, [`${policy}, ${DAYS} days`]: days });
  if (day.seconds > MOST.day_seconds) missed.push(`${policy}: time`);
  if (days.cpu_seconds > day.cpu_seconds * MOST_GROWTH) missed.push(`${policy}: growth`);
  if (Math.max(day.megabytes, days.megabytes) > MOST.megabytes) missed.push(`${policy}: memory`);
}
const month = written("month.scenario", ["board xiao-c6-pulser", "30d expect chip deep-sleep"]);
runs["pulser, a session and 30 days asleep"] = measure(month, "pulser");

if (options.json) console.log(JSON.stringify({ runs, missed }));
else {
  const rows = Object.entries(runs).map(([name, cost]) => [name, ...Object.values(cost)]);
  printTable([["catnap sim --trace", "seconds", "CPU seconds", "peak MB"], ...rows]);
}
reportMisses(missed);
