// A folder of policies and specs for one test file.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { runSpec, type SpecOptions } from "../../tools/spec/index.js";
import { scratchFolder } from "../scratch.js";

export const folder = scratchFolder();
export const IMPORTS = `import { Cpu, DeepSleep, Event, Input, log, Output, Published, Radio, Setting, State, Timer } from "catnap-esp32/assembly";`;
export const TESTING = `import { Device } from "catnap-esp32/assembly/testing";`;

export function save(name: string, ...lines: string[]) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, lines.join("\n"));
  return file;
}

export async function failuresOf(file: string, options?: SpecOptions) {
  const results = await runSpec(file, options);
  assert.notEqual(results.length, 0);
  return results.flatMap(({ failure }) =>
    failure ? `${basename(failure.place.file)}:${failure.place.line}: ${failure.reason}` : [],
  );
}
