/** Builds the firmware's C with a system compiler. Objects are kept by the hash of their inputs. */
import { execFile } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { generateAbi } from "../../tools/abi/generate.js";
import { chipDefines, type ChipName } from "../../tools/chips/index.js";
import { APPLICATION_FOLDERS } from "../../tools/firmware/sources.js";
import { packagePath } from "../../tools/root.js";

generateAbi();

const CACHE = packagePath(".cache", "native");
const WASM3_DIR =
  process.env.CATNAP_WASM3_DIR ?? packagePath("node_modules", "wasm3-sources", "cpp");
const HEADER_FOLDERS = ["host-c", "tests/c", "bench"];

function filesIn(folder: string, ending: string): string[] {
  if (!existsSync(packagePath(folder))) return [];
  const names = readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(ending))
    .map((name) => packagePath(folder, name))
    .sort();
}

export const SHIM = filesIn("host-c/catnap/src", ".c");
export const APPLICATION = APPLICATION_FOLDERS.flatMap((folder) => filesIn(folder, ".c"));
export const FAKE = filesIn("tests/c/fake", ".c");

/** The files that the ESP-IDF component compiles. */
export const WASM3 = [
  ...filesIn("host-c/wasm3", ".c").filter((file) => basename(file).startsWith("wasm3_")),
  ...[...readFileSync(packagePath("host-c/wasm3/CMakeLists.txt"), "utf8").matchAll(/\bm3_\w+\.c/g)]
    .map(([name]) => join(WASM3_DIR, name))
    .filter((file, i, files) => files.indexOf(file) === i),
];

const WASM3_OPTIONS = packagePath("host-c/wasm3/wasm3_options.h");
export const WASM3_FLAGS = ["-include", WASM3_OPTIONS, "-fwrapv", "-w"];

export function chipFlags(chip: ChipName): string[] {
  const folders = ["sim/include", "catnap/include", "catnap/src", "wasm3", "."];
  return [
    ...chipDefines(chip),
    ...folders.map((folder) => `-I${packagePath("host-c", folder)}`),
    ...["tests/c", "tests/c/fake"].map((folder) => `-I${packagePath(folder)}`),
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
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
      throw new Error(`${command} is not installed; the project's set-up installs it`);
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
