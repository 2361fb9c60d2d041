import { statSync } from "node:fs";
import { Command } from "commander";
import { InputError, quote } from "../errors.js";

interface Options {
  board?: string;
  depth?: string;
  properties?: string;
  out?: string;
  json?: boolean;
}

export const command = new Command("check")
  .description("search a policy for input that leaves a device awake, dead or driving its motor")
  .argument("<policy>", "a shipped policy's name, or a .ts, .wasm or .catnap file")
  .option(
    "--board <board>",
    "a shipped board's name or a file (default: the shipped board that fits)",
  )
  .option("--depth <events>", "the most events in a run (default: 5)")
  .option("--properties <file>", "the policy's own properties (default: the .check file beside it)")
  .option("--out <folder>", "where to save a failure's scenario (default: here)")
  .option("--json", "print the result as one JSON object")
  .action(async (policy: string, { board, depth, properties, out, json }: Options) => {
    if (depth !== undefined && !/^\d+$/.test(depth))
      throw new InputError(`--depth takes a whole number of events; found ${quote(depth)}.`);
    if (out !== undefined && !statSync(out, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError("--out takes a folder that exists.", { file: out });
    const { runCheck } = await import("../check/command.js");
    const { formatCoverage } = await import("../check/report.js");
    const events = depth === undefined ? undefined : Number(depth);
    const options = { board, properties, folder: out, depth: events };
    const { result, file, text } = await runCheck(policy, options);
    if (json) console.log(JSON.stringify({ ...result, scenario_file: file ?? null }));
    else console.log(result.passed ? `${text}\n\n${formatCoverage(result)}` : text);
    if (!result.passed) process.exitCode = 1;
  });
