/** Builds the firmware's C with a system compiler. Objects are kept by the hash of their inputs. */
import { execFile, type ExecFileException } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { filesUnder } from "../../scripts/files.js";
import { generateAbi } from "../../tools/abi/generate.js";
import { chipDefines, type ChipName } from "../../tools/chips/index.js";
import { APPLICATION_FOLDERS, INCLUDE_FOLDERS } from "../../tools/firmware/sources.js";
import { wasm3Folder, wasm3Units } from "../../tools/firmware/wasm3.js";
import { packagePath } from "../../tools/root.js";

generateAbi();

const CACHE = packagePath(".cache", "native");
const WASM3_DIR = wasm3Folder();
const HEADER_FOLDERS = ["host-c", "tests/c", "bench"];

function filesIn(folder: string, ending: string): string[] {
  return filesUnder(folder, new RegExp(`\\${ending}$`)).map((file) => packagePath(file));
}

export const SHIM = filesIn("host-c/catnap/src", ".c");
export const APPLICATION = APPLICATION_FOLDERS.flatMap((folder) => filesIn(folder, ".c"));
export const FAKE = filesIn("tests/c/fake", ".c");

/** The files that the ESP-IDF component compiles. */
export const WASM3 = [
  ...filesIn("host-c/wasm3", ".c"),
  ...wasm3Units(WASM3_DIR).map((name) => join(WASM3_DIR, name)),
];

const WASM3_OPTIONS = packagePath("host-c/wasm3/wasm3_options.h");
export const WASM3_FLAGS = ["-include", WASM3_OPTIONS, "-fwrapv", "-w"];

export function chipFlags(chip: ChipName): string[] {
  return [
    ...chipDefines(chip),
    ...[...INCLUDE_FOLDERS, "tests/c", "tests/c/fake"].map((folder) => `-I${packagePath(folder)}`),
    ...["-isystem", WASM3_DIR],
  ];
}

function digest(parts: (string | Buffer)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part).update("\0");
  return hash.digest("hex").slice(0, 20);
}

const headers = digest(
  HEADER_FOLDERS.flatMap((folder) => filesIn(folder, ".h")).map((file) => readFileSync(file)),
);

const lanes = Array.from({ length: availableParallelism() }, () => Promise.resolve());
let nextLane = 0;

/** Runs a tool, with no more at once than there are cores. */
export function tool(command: string, args: string[]): Promise<string> {
  const lane = nextLane++ % lanes.length;
  const result = lanes[lane].then(async () => {
    try {
      return (await promisify(execFile)(command, args, { maxBuffer: 1 << 26 })).stdout;
    } catch (error) {
      const { code, message, stdout } = error as ExecFileException;
      const isMissing = code === "ENOENT";
      throw new Error(
        isMissing ? `${command} is not installed; see scripts/system.ts` : message + stdout,
      );
    }
  });
  lanes[lane] = result.then(
    () => undefined,
    () => undefined,
  );
  return result;
}

/** Runs a command that writes one file, unless it has been run on the same `inputs` before. */
export async function make(
  name: string,
  command: string,
  args: string[] | ((output: string) => string[]),
  inputs: (string | Buffer)[] = [],
): Promise<string> {
  const argsFor = Array.isArray(args) ? (output: string) => [...args, "-o", output] : args;
  const file = join(CACHE, `${digest([command, ...argsFor(name), ...inputs])}-${name}`);
  if (!existsSync(file)) {
    mkdirSync(CACHE, { recursive: true });
    const partial = `${file}.${randomUUID()}`;
    await tool(command, argsFor(partial));
    renameSync(partial, file);
  }
  return file;
}

export function compile(compiler: string, flags: string[], sources: string[]): Promise<string[]> {
  const one = (source: string): Promise<string> =>
    make(
      `${basename(source, ".c")}.o`,
      compiler,
      [...flags, "-c", source],
      [headers, readFileSync(source)],
    );
  return Promise.all(sources.map(one));
}
