/** The C that makes up the simulator's firmware, as text by path. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { generateAbi } from "../abi/generate.js";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";

/** Paths are relative to the package, with forward slashes. */
export type Sources = Map<string, string>;

const MAIN = "host-c/main";
/** The reference firmware. */
export const APPLICATION_FOLDERS = [MAIN, "host-c/keyboard", "host-c/link", "host-c/tower"];
/** It names the functions that the linker must wrap. */
export const COMPONENT_CMAKE = "host-c/catnap/CMakeLists.txt";
/** Where wasm3's own sources appear, wherever they come from. */
export const WASM3 = "wasm3";

const FOLDERS = ["host-c/catnap", "host-c/wasm3", "host-c/sim"];
const WASM3_FILES = [
  "bind",
  "code",
  "compile",
  "core",
  "env",
  "function",
  "info",
  "module",
  "parse",
];

export const INCLUDE_FOLDERS = [
  "host-c/sim/include",
  "host-c/catnap/include",
  "host-c/catnap/src",
  "host-c/wasm3",
  "host-c",
];

/** A change for one build. `find` must occur exactly once in the file. */
export interface Patch {
  file: string;
  find: string;
  replace: string;
}

/** The parts that Kconfig can leave out, by option. The component's CMakeLists.txt does the same. */
const OPTIONAL_FOLDERS = {
  CATNAP_RADIO: "host-c/catnap/src/drivers/radio",
  CATNAP_UPDATES: "host-c/catnap/src/update",
};

export interface Variant {
  /** The options to switch off. */
  without?: readonly (keyof typeof OPTIONAL_FOLDERS)[];
  patches?: readonly Patch[];
  /** C files by name, in place of the reference firmware. One of them defines app_main. */
  application?: Record<string, string>;
}

function wasm3Folder(): string {
  const chosen = process.env.CATNAP_WASM3_DIR;
  if (!chosen) return packagePath("node_modules", "wasm3-sources", "cpp");
  const found = [resolve(chosen), resolve(chosen, "source")].find((folder) =>
    existsSync(join(folder, "m3_core.c")),
  );
  if (found === undefined) {
    throw new InputError(`CATNAP_WASM3_DIR is ${chosen}, which has no m3_core.c.`);
  }
  return found;
}

export function applyPatch(text: string, { file, find, replace }: Patch): string {
  const parts = text.split(find);
  if (parts.length !== 2) throw new Error(`${file} has ${parts.length - 1} of: ${find}`);
  return parts.join(replace);
}

export function readSources({ without = [], patches = [], application }: Variant = {}): Sources {
  generateAbi();
  const sources: Sources = new Map();
  const read = (folder: string, as: string): void => {
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
      const path = `${as}/${name.replaceAll("\\", "/")}`;
      if (/\.[ch]$/.test(name) && !path.includes("/upstream/")) {
        sources.set(path, readFileSync(join(folder, name), "utf8"));
      }
    }
  };
  for (const folder of application ? FOLDERS : [...FOLDERS, ...APPLICATION_FOLDERS]) {
    read(packagePath(folder), folder);
  }
  read(wasm3Folder(), WASM3);
  sources.set(COMPONENT_CMAKE, readFileSync(packagePath(COMPONENT_CMAKE), "utf8"));
  for (const [name, text] of Object.entries(application ?? {})) {
    sources.set(`${MAIN}/${name}`, text);
  }
  for (const path of sources.keys()) {
    const isLeftOut = without.some((option) => posix.dirname(path) === OPTIONAL_FOLDERS[option]);
    if (isLeftOut && path.endsWith(".c")) sources.delete(path);
  }
  const switches = without.map((option) => ({
    file: "host-c/sim/include/sdkconfig.h",
    find: `#define CONFIG_${option} `,
    replace: `// CONFIG_${option} `,
  }));
  for (const patch of [...switches, ...patches]) {
    sources.set(patch.file, applyPatch(sources.get(patch.file) ?? "", patch));
  }
  return sources;
}

export function isApplication(path: string): boolean {
  return APPLICATION_FOLDERS.includes(posix.dirname(path));
}

/** The files to compile. */
export function unitsOf(sources: Sources): string[] {
  const wanted = WASM3_FILES.map((name) => `${WASM3}/m3_${name}.c`);
  return [...sources.keys()].filter((path) =>
    path.startsWith(`${WASM3}/`) ? wanted.includes(path) : path.endsWith(".c"),
  );
}

/** `roots` and all that they could include, whatever the conditions around the directive. */
export function closureOf(sources: Sources, roots: string[]): Sources {
  const closure = new Set(roots);
  for (const path of closure) {
    for (const [, name] of (sources.get(path) ?? "").matchAll(
      /^\s*#\s*include\s*["<](.+?)[">]/gm,
    )) {
      const places = [posix.dirname(path), ...INCLUDE_FOLDERS, WASM3];
      const found = places.map((place) => posix.join(place, name)).find((at) => sources.has(at));
      if (found !== undefined) closure.add(found);
    }
  }
  return new Map(Array.from(closure, (path) => [path, sources.get(path) ?? ""]));
}
