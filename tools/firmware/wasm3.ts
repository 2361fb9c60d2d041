/** Which copy of wasm3 is built, and which of its files. host-c/wasm3/CMakeLists.txt does the same. */
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";

export const DEFAULT_WASM3_FOLDER = packagePath("node_modules", "wasm3-sources", "cpp");

export function wasm3Folder(): string {
  const chosen = process.env.CATNAP_WASM3_DIR;
  if (!chosen) return DEFAULT_WASM3_FOLDER;
  const found = [resolve(chosen), resolve(chosen, "source")].find((folder) =>
    existsSync(join(folder, "m3_core.c")),
  );
  if (found === undefined) {
    throw new InputError(`CATNAP_WASM3_DIR is ${chosen}, which has no m3_core.c.`);
  }
  return found;
}

/** The names of the files in a copy of wasm3 that are compiled. */
export function wasm3Units(folder: string): string[] {
  const listed = readFileSync(packagePath("host-c", "wasm3", "sources.txt"), "utf8");
  return (listed.match(/^m3_\w+\.c/gm) ?? []).filter((name) => existsSync(join(folder, name)));
}
