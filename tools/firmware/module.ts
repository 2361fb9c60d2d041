/** From C to a wasm32 module. Objects and modules are cached by their inputs. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { chipDefines, type ChipName } from "../chips/index.js";
import { packagePath } from "../root.js";
import { replaceFile } from "../text/write.js";
import { clang, compilerVersion } from "./clang.js";
import { closureOf, INCLUDE_FOLDERS, type Sources, WASM3 } from "./sources.js";

const WASM3_OPTIONS = "host-c/wasm3/wasm3_options.h";
const WASM3_STEPS = "host-c/sim/src/steps.h";

const COMPILE = ["-c", "-O2", "-mtail-call", "-std=gnu17", "-isystem", WASM3];
const WARNINGS = ["-Wall", "-Wextra", "-Werror"];

/** The functions that these headers declare may be left to the model. No other symbol may. */
const MODEL_HEADER = /^host-c\/sim\/.*\.h$/;
const PROTOTYPE = /^(?!typedef|static)(?:__attribute__\(\(.*?\)\)+\s)?\w[^(){};=#]*?\b(\w+)\(/gm;
const IMPORTS_FILE = "imports.txt";

const LINK = [
  "--no-entry",
  `--allow-undefined-file=${IMPORTS_FILE}`,
  // A call with the wrong signature would otherwise be a warning, and a trap when it is made.
  "--fatal-warnings",
  // The stack comes first, so that an overflow traps and a snapshot can leave it out.
  "--stack-first",
  "-z,stack-size=32768",
  "--strip-debug",
  // Unless the constructors are exported, the linker runs them and flushes stdio at every call.
  "--export=__wasm_call_ctors",
];

export interface ModuleRecipe {
  chip: ChipName;
  /** The C files to compile. */
  units: string[];
  /** More flags for the compiler, by file. */
  flags?: Record<string, string[]>;
  exports: string[];
  /** More flags for the linker. */
  link?: string[];
  /** Is told of each file that is not in the cache. */
  onCompile?: (unit: string) => void;
}

interface Job {
  unit: string;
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

function jobFor(sources: Sources, unit: string, { chip, flags }: ModuleRecipe): Job {
  const foreign = unit.startsWith(`${WASM3}/`);
  const forced = foreign || unit.startsWith("host-c/wasm3/") ? [WASM3_OPTIONS] : [];
  if (unit === `${WASM3}/m3_compile.c`) forced.push(WASM3_STEPS);
  const inputs = closureOf(sources, [unit, ...forced]);
  // Code that cannot tell the chips apart is compiled once for both.
  const perChip = [...inputs.keys()].some((path) => path.endsWith("/sdkconfig.h"));
  const args = [
    ...COMPILE,
    ...(foreign ? ["-w"] : WARNINGS),
    ...INCLUDE_FOLDERS.map((folder) => `-I${folder}`),
    ...forced.flatMap((header) => ["-include", header]),
    ...(perChip ? chipDefines(chip) : []),
    ...(flags?.[unit] ?? []),
    unit,
  ];
  return { unit, args, inputs, key: hash([compilerVersion(), args, [...inputs]]) };
}

function modelFunctions(sources: Sources): string[] {
  return [...sources]
    .filter(([path]) => MODEL_HEADER.test(path))
    .flatMap(([, text]) => Array.from(text.matchAll(PROTOTYPE), ([, name]) => name));
}

/** Throws an InputError with the compiler's or the linker's messages. */
export function buildModule(sources: Sources, recipe: ModuleRecipe): Promise<Uint8Array> {
  const jobs = recipe.units.map((unit) => jobFor(sources, unit, recipe));
  const exports = recipe.exports.map((name) => `--export=${name}`);
  const link = `-Wl,${[...LINK, ...(recipe.link ?? []), ...exports].join(",")}`;
  const imports = modelFunctions(sources).join("\n");
  return cached(`${hash([link, imports, jobs.map(({ key }) => key)])}.wasm`, async () => {
    const objects = new Map<string, Uint8Array | string>();
    for (const { unit, args, inputs, key } of jobs) {
      const object = await cached(`${key}.o`, () => {
        recipe.onCompile?.(unit);
        return clang(args, inputs);
      });
      objects.set(`${unit.replaceAll("/", "-")}.o`, object);
    }
    const args = ["-nostartfiles", link, ...objects.keys()];
    return clang(args, objects.set(IMPORTS_FILE, imports));
  });
}
