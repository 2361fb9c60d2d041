import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { formatPlace, InputError } from "../errors.js";
import { fileError } from "../text/read.js";

export const command = new Command("test")
  .description("run as-pect specs on the firmware's shim")
  .argument("[specs...]", "files, or folders to search for *.spec.ts (default: this one)")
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

async function test(paths: string[]): Promise<void> {
  const files = (paths.length > 0 ? paths : ["."]).flatMap(findSpecs);
  if (files.length === 0) throw new InputError("found no *.spec.ts file.");
  const { runSpec } = await import("../spec/index.js");
  for (const file of files) {
    const results = await runSpec(file);
    const failed = results.filter(({ failure }) => failure).length;
    console.log(
      `${failed > 0 ? "FAIL" : "ok  "} ${file}: ${results.length - failed} of ${results.length} passed`,
    );
    for (const { name, failure, logs } of results) {
      if (failure || logs.length > 0) console.log(`  ${name}`);
      for (const line of logs) console.log(`    log: ${line}`);
      if (failure) console.log(`    ${formatPlace(failure.place)}: ${failure.reason}`);
    }
    if (failed > 0) process.exitCode = 1;
  }
}
