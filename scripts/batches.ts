/**
 * Puts files of tests together, so that they share a process. By itself each would spend seconds on
 * loading a compiler or the simulator, and on V8 warming it up.
 */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { packagePath } from "../tools/root.js";

const FOLDER = packagePath(".cache", "tests");

/** Folders of `tests/` that load the same things. Any other goes into one last batch. */
const KIN = [
  ["check"],
  ["update"],
  ["embed", "safeguards", "shim", "sim"],
  ["build", "c", "specs"],
];

/** Such a hook would run for the other files' tests too. */
function needsOwnProcess(file: string): boolean {
  return /^(before|beforeEach|afterEach)\(/m.test(readFileSync(packagePath(file), "utf8"));
}

function batchesOf(files: string[]): string[][] {
  const alone = files.filter(needsOwnProcess);
  const kinOf = (file: string): number => KIN.findIndex((kin) => kin.includes(file.split(sep)[1]));
  const batch = (kin: number): string[] =>
    files.filter((file) => !alone.includes(file) && kinOf(file) === kin);
  // The long ones come first, so that the cores finish together.
  return [...[...KIN.keys(), -1].map(batch), ...alone.map((file) => [file])];
}

/** The empty suite is a heading, and awaiting it lets the tests before it finish. */
function moduleFor(batch: string[]): string {
  const steps = batch.map((file) => {
    const url = pathToFileURL(packagePath(file)).href;
    return `await describe(${JSON.stringify(file)}, () => {});\nawait import(${JSON.stringify(url)});\n`;
  });
  return `import { describe } from "node:test";\n${steps.join("")}`;
}

/** Returns the modules for `node --test`, which starts them in the order of their names. */
export function writeBatches(files: string[]): string[] {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  return batchesOf(files).map((batch, i) => {
    const path = join(FOLDER, `${String(i).padStart(2, "0")}.mjs`);
    writeFileSync(path, moduleFor(batch));
    return path;
  });
}
