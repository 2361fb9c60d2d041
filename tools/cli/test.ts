import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { formatPlace, InputError, printInputError, quote } from "../errors.js";
import { checkOutputs } from "../report/output.js";
import type { SpecResult } from "../spec/index.js";
import { fileError } from "../text/read.js";
import { FileWatcher } from "../text/watch.js";
import { replaceFile } from "../text/write.js";

interface Options {
  name?: string;
  watch?: boolean;
  coverage?: boolean;
  lcov?: string;
}

export const command = new Command("test")
  .description("run as-pect specs on the firmware's shim")
  .argument("[specs...]", "files, or folders to search for *.spec.ts (default: this one)")
  .option("-t, --name <text>", "run only the tests whose name contains this text")
  .option("-w, --watch", "run again whenever a spec or a file of its policy changes")
  .option("--coverage", "show the lines, branches and transitions that the specs did not reach")
  .option("--lcov <file>", "as --coverage, and write it as an lcov file")
  .action(test);

function findSpecs(path: string): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => name !== "node_modules" && !name.startsWith("."))
      .filter((entry) => entry.isDirectory() || entry.name.endsWith(".spec.ts"))
      .flatMap(({ name }) => findSpecs(join(path, name)));
  } catch (error) {
    throw fileError(error, path, "look for specs");
  }
}

function print(file: string, results: SpecResult[]): void {
  const failed = results.filter(({ failure }) => failure).length;
  console.log(
    `${failed > 0 ? "FAIL" : "ok  "} ${file}: ${results.length - failed} of ${results.length} passed`,
  );
  for (const { name, failure, logs } of results) {
    if (failure || logs.length > 0) console.log(`  ${name}`);
    for (const line of logs) console.log(`    log: ${line}`);
    if (failure) console.log(`    ${formatPlace(failure.place)}: ${failure.reason}`);
  }
}

function writeLcov(file: string, text: string): void {
  try {
    replaceFile(file, text);
  } catch (error) {
    throw fileError(error, file, "write the coverage");
  }
}

/** Returns whether every test passed. */
async function runAll(paths: string[], options: Options, watcher?: FileWatcher): Promise<boolean> {
  const files = paths.flatMap(findSpecs);
  if (files.length === 0) throw new InputError("found no *.spec.ts file.");
  const { runSpec } = await import("../spec/index.js");
  const { Coverage } = await import("../spec/coverage.js");
  const { formatCoverage, formatLcov } = await import("../spec/coverage-report.js");
  const { name = "", lcov } = options;
  const coverage = options.coverage || lcov !== undefined ? new Coverage() : undefined;
  const all: SpecResult[] = [];
  for (const file of files) {
    const results = await runSpec(file, {
      coverage,
      selects: (title) => title.toLowerCase().includes(name.toLowerCase()),
      onFile: watcher && ((path) => watcher.add(path)),
    });
    if (results.length > 0) print(file, results);
    all.push(...results);
  }
  if (all.length === 0) throw new InputError(`no test has ${quote(name)} in its name.`);
  if (coverage) console.log(`\n${formatCoverage(coverage)}`);
  if (coverage && lcov !== undefined) writeLcov(lcov, formatLcov(coverage));
  return all.every(({ failure }) => !failure);
}

/** It goes on until the process is stopped. */
async function watch(paths: string[], options: Options): Promise<void> {
  // A wrong path is refused now. Later on, a folder can be missing for a moment.
  paths.forEach(findSpecs);
  const watcher = new FileWatcher(() => {
    try {
      return paths.flatMap(findSpecs).map((file) => resolve(file));
    } catch {
      return [];
    }
  });
  do {
    await runAll(paths, options, watcher).catch((error: Error) => {
      if (!(error instanceof InputError)) throw error;
      printInputError(error);
    });
    console.log("\nWaiting for a change. Press Ctrl+C to stop.\n");
  } while (await watcher.changed());
}

async function test(given: string[], options: Options): Promise<void> {
  const paths = given.length > 0 ? given : ["."];
  if (options.lcov !== undefined) checkOutputs([options.lcov], []);
  if (options.watch) await watch(paths, options);
  else if (!(await runAll(paths, options))) process.exitCode = 1;
}
