/** The C that makes up the simulator's firmware, as text by path. */
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { generateAbi } from "../abi/generate.js";
import { packagePath } from "../root.js";
import { wasm3Folder, wasm3Units } from "./wasm3.js";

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

export function applyPatch(text: string, { file, find, replace }: Patch): string {
  const parts = text.split(find);
  if (parts.length !== 2) throw new Error(`${file} has ${parts.length - 1} of: ${find}`);
  return parts.join(replace);
}

function read(path: string): string {
  return readFileSync(packagePath(path), "utf8");
}

export function readSources(
  { without = [], patches = [], application }: Variant = {},
  applicationFolders: string[] = APPLICATION_FOLDERS,
): Sources {
  generateAbi();
  const sources: Sources = new Map();
  for (const folder of application ? FOLDERS : [...FOLDERS, ...applicationFolders]) {
    const names = readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" });
    for (const path of names.map((name) => `${folder}/${name.replaceAll("\\", "/")}`).sort()) {
      if (/\.[ch]$/.test(path) && !path.includes("/upstream/")) sources.set(path, read(path));
    }
  }
  const wasm3 = wasm3Folder();
  const headers = readdirSync(wasm3).filter((name) => name.endsWith(".h"));
  for (const name of [...wasm3Units(wasm3), ...headers]) {
    sources.set(`${WASM3}/${name}`, readFileSync(join(wasm3, name), "utf8"));
  }
  sources.set(COMPONENT_CMAKE, read(COMPONENT_CMAKE));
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
  return [...sources.keys()].filter((path) => path.endsWith(".c"));
}

/** The names that a file includes, whatever the conditions around the directive. */
export function includesOf(text: string): string[] {
  return Array.from(text.matchAll(/^\s*#\s*include\s*["<](.+?)[">]/gm), ([, name]) => name);
}

/** The file that an include in the file `from` means. Undefined for one of the C library's. */
export function findInclude(sources: Sources, from: string, name: string): string | undefined {
  const folders = [posix.dirname(from), ...INCLUDE_FOLDERS, WASM3];
  return folders.map((folder) => posix.join(folder, name)).find((path) => sources.has(path));
}

/** `roots` and all that they could include. */
export function closureOf(sources: Sources, roots: string[]): Sources {
  const closure = new Set(roots);
  for (const path of closure) {
    for (const name of includesOf(sources.get(path) ?? "")) {
      const found = findInclude(sources, path, name);
      if (found !== undefined) closure.add(found);
    }
  }
  return new Map(Array.from(closure, (path) => [path, sources.get(path) ?? ""]));
}
