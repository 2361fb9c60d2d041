#!/usr/bin/env node
/** The `catnap` command. Exit status: 0 fine, 1 an expectation or check failed, 2 bad input or usage. */
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError, printInputError } from "../errors.js";
import { packagePath } from "../root.js";
import { fileError } from "../text/read.js";

// prettier-ignore
const COMMANDS = ["new", "build", "diagram", "test", "sim", "compare", "check", "play", "keygen", "pair", "push", "status", "rollback", "set", "logs", "device", "embed"];

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const message = error instanceof Error ? error.message : String(error);
  if (process.env.CATNAP_DEBUG) console.error(error);
  if (error instanceof InputError) {
    printInputError(error);
    return 2;
  }
  console.error(`catnap: ${message}\nSet CATNAP_DEBUG=1 to see where this happened.`);
  return 1;
}

for (const stream of [process.stdout, process.stderr]) {
  // A reader such as `head` may leave early. The work goes on, so the exit status stays true.
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exit(report(fileError(error, "catnap", "print")));
  });
}
process.on("uncaughtException", (error) => process.exit(report(error)));

const manifest = readFileSync(packagePath("package.json"), "utf8");
const { version, description } = JSON.parse(manifest) as Record<string, string>;
const program = new Command("catnap").description(description).version(version).exitOverride();
program.hook("preAction", async () => void (await import("../extensions/index.js")));
for (const name of COMMANDS) {
  const { command } = (await import(`./${name}.js`)) as { command: Command };
  program.addCommand(command.copyInheritedSettings(program));
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
