/** From C to one wasm32 module for a chip. Objects and modules are cached by their inputs. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import type { ChipName } from "../board/chips.js";
import { packagePath } from "../root.js";
import { replaceFile } from "../text/write.js";
import { clang, compilerVersion } from "./clang.js";
import { closureOf, INCLUDE_FOLDERS, type Sources, unitsOf, WASM3 } from "./sources.js";

const WASM3_OPTIONS = "host-c/wasm3/wasm3_options.h";
const PUBLIC_HEADER = "host-c/catnap/include/catnap.h";

const COMPILE = ["-c", "-O2", "-mtail-call", "-std=gnu17", "-isystem", WASM3];
const WARNINGS = ["-Wall", "-Wextra", "-Werror"];

/** The stack comes first, so that an overflow traps and a snapshot can leave it out. */
const LINK = [
  "--no-entry",
  "--import-undefined",
  "--stack-first",
  "-z,stack-size=32768",
  "--initial-heap=65536",
  "--no-growable-memory",
  "--export-table",
  "--strip-debug",
  ...["malloc", "calloc", "realloc", "catnap_engine_load"].map((name) => `--wrap=${name}`),
  // Unless the constructors are exported, the linker runs them and flushes stdio at every call.
  ...["app_main", "__stack_pointer", "__wasm_call_ctors"].map((name) => `--export=${name}`),
];

interface Job {
  args: string[];
  inputs: Sources;
  key: string;
}

function hash(parts: unknown): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
}

async function cached(name: string, make: () => Promise<Uint8Array>): Promise<Uint8Array> {
  const file = packagePath(".cache", "firmware", name);
  const kept = existsSync(file) && readFileSync(file);
  if (kept && WebAssembly.validate(kept)) return kept;
  const bytes = await make();
  try {
    replaceFile(file, bytes);
  } catch {
    // A checkout that cannot be written to still works, slowly.
  }
  return bytes;
}

function jobFor(sources: Sources, unit: string, chip: ChipName, compiler: string): Job {
  const foreign = unit.startsWith(`${WASM3}/`);
  const forced = foreign || unit.startsWith("host-c/wasm3/") ? [WASM3_OPTIONS] : [];
  const inputs = closureOf(sources, [unit, ...forced]);
  // Code that cannot tell the chips apart is compiled once for both.
  const perChip = [...inputs.keys()].some((path) => path.endsWith("/sdkconfig.h"));
  const args = [
    ...COMPILE,
    ...(foreign ? ["-w"] : WARNINGS),
    ...INCLUDE_FOLDERS.map((folder) => `-I${folder}`),
    ...forced.flatMap((header) => ["-include", header]),
    ...(perChip ? [`-DCONFIG_IDF_TARGET_${chip.toUpperCase()}=1`] : []),
    unit,
  ];
  return { args, inputs, key: hash([compiler, args, [...inputs]]) };
}

/** `onCompile` hears of each file that is not in the cache. */
export async function buildModule(
  sources: Sources,
  chip: ChipName,
  onCompile?: (unit: string) => void,
): Promise<Uint8Array> {
  const units = unitsOf(sources);
  const compiler = compilerVersion();
  const jobs = units.map((unit) => jobFor(sources, unit, chip, compiler));
  const calls = new Set(sources.get(PUBLIC_HEADER)?.match(/\bcatnap_\w+(?=\()/g));
  const flags = [...LINK, ...Array.from(calls, (name) => `--export=${name}`)];
  return cached(`${hash([flags, jobs.map(({ key }) => key)])}.wasm`, async () => {
    const objects = new Map<string, Uint8Array>();
    for (const [i, { args, inputs, key }] of jobs.entries()) {
      const object = await cached(`${key}.o`, () => {
        onCompile?.(units[i]);
        return clang(args, inputs);
      });
      objects.set(`${units[i].replaceAll("/", "-")}.o`, object);
    }
    return clang(["-nostartfiles", `-Wl,${flags.join(",")}`, ...objects.keys()], objects);
  });
}
