/** From C to one wasm32 module for a chip. Objects and modules are cached by their inputs. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { chipDefines, type ChipName } from "../chips/index.js";
import { packagePath } from "../root.js";
import { replaceFile } from "../text/write.js";
import { clang, compilerVersion } from "./clang.js";
import {
  closureOf,
  COMPONENT_CMAKE,
  INCLUDE_FOLDERS,
  isApplication,
  type Sources,
  unitsOf,
  WASM3,
} from "./sources.js";

const WASM3_OPTIONS = "host-c/wasm3/wasm3_options.h";
const WASM3_STEPS = "host-c/sim/src/steps.h";
const ENGINE = "host-c/catnap/src/runtime/engine.c";
const PUBLIC_HEADER = "host-c/catnap/include/catnap.h";

const COMPILE = ["-c", "-O2", "-mtail-call", "-std=gnu17", "-isystem", WASM3];
const WARNINGS = ["-Wall", "-Wextra", "-Werror"];

/** The stack comes first, so that an overflow traps and a snapshot can leave it out. */
const LINK = [
  "--no-entry",
  "--import-undefined",
  "--stack-first",
  "-z,stack-size=32768",
  "--strip-debug",
];

const WRAPPED = [
  "malloc",
  "calloc",
  "realloc",
  "catnap_engine_load",
  "catnap_engine_call",
  "catnap_trace",
];
const LINK_FIRMWARE = [
  "--initial-heap=65536",
  "--no-growable-memory",
  "--export-table",
  ...WRAPPED.map((name) => `--wrap=${name}`),
  // Unless the constructors are exported, the linker runs them and flushes stdio at every call.
  ...["app_main", "__stack_pointer", "__wasm_call_ctors"].map((name) => `--export=${name}`),
];

const LOADER_EXPORTS = [
  "malloc",
  "catnap_image_open",
  "catnap_engine_load",
  "catnap_imports",
  "wasm3_heap_peak",
];
/** Far more than any image can need. */
const LOADER_BUDGET = `-DCONFIG_CATNAP_HEAP_BUDGET=${64 << 20}`;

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

function jobFor(
  sources: Sources,
  unit: string,
  chip: ChipName,
  compiler: string,
  defines: string[] = [],
): Job {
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
    ...defines,
    unit,
  ];
  return { unit, args, inputs, key: hash([compiler, args, [...inputs]]) };
}

/** `onCompile` hears of each file that is not in the cache. */
function link(
  jobs: Job[],
  options: string[],
  onCompile?: (unit: string) => void,
): Promise<Uint8Array> {
  const flags = [...LINK, ...options];
  return cached(`${hash([flags, jobs.map(({ key }) => key)])}.wasm`, async () => {
    const objects = new Map<string, Uint8Array>();
    for (const { unit, args, inputs, key } of jobs) {
      const object = await cached(`${key}.o`, () => {
        onCompile?.(unit);
        return clang(args, inputs);
      });
      objects.set(`${unit.replaceAll("/", "-")}.o`, object);
    }
    return clang(["-nostartfiles", `-Wl,${flags.join(",")}`, ...objects.keys()], objects);
  });
}

export async function buildModule(
  sources: Sources,
  chip: ChipName,
  onCompile?: (unit: string) => void,
): Promise<Uint8Array> {
  const compiler = compilerVersion();
  const jobs = unitsOf(sources).map((unit) => jobFor(sources, unit, chip, compiler));
  const calls = new Set(
    [...closureOf(sources, [PUBLIC_HEADER]).values()].join("").match(/\bcatnap_\w+(?=\()/g),
  );
  const wraps = sources.get(COMPONENT_CMAKE)?.match(/--wrap=\w+/g) ?? [];
  return link(
    jobs,
    [...LINK_FIRMWARE, ...wraps, ...Array.from(calls, (name) => `--export=${name}`)],
    onCompile,
  );
}

/** The part of the shim that loads a policy, with memory that can grow. The chip makes no difference. */
export async function buildLoader(sources: Sources): Promise<Uint8Array> {
  const compiler = compilerVersion();
  const jobs = unitsOf(sources)
    .filter((unit) => !unit.startsWith("host-c/sim/") && !isApplication(unit))
    .map((unit) =>
      jobFor(sources, unit, "esp32c6", compiler, unit === ENGINE ? [LOADER_BUDGET] : []),
    );
  return link(
    jobs,
    // Exported constructors do not run by themselves, and the shim's would call ESP-IDF.
    [...LOADER_EXPORTS, "__wasm_call_ctors"].map((name) => `--export=${name}`),
  );
}
