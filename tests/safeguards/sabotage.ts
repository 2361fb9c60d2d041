/** Ways to take a safeguard out of the firmware or of a policy. */
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadPolicy } from "../../tools/build/index.js";
import { applyPatch, type Patch } from "../../tools/firmware/sources.js";
import { packagePath } from "../../tools/root.js";

export const shim = (name: string) => `host-c/catnap/src/${name}`;
export const application = (name: string) => `host-c/keyboard/${name}`;

/** Defines macros after a file's includes, which changes its calls and leaves their text alone. */
export function redefine(file: string, ...macros: string[]): Patch {
  const find = readFileSync(packagePath(file), "utf8")
    .match(/^#include .*\n/gm)!
    .at(-1)!;
  const lines = macros.map((macro) => `#define ${macro}\n`).join("");
  return {
    file,
    find,
    replace: `${find}#pragma clang diagnostic ignored "-Weverything"\n${lines}`,
  };
}

/** A shipped policy, built from a copy of assembly/ in which `patch.file` is changed. */
export function wrongPolicy(name: string, patch: Patch) {
  // The build allows the SDK more than a policy, and knows it by its place inside the package.
  const copy = `.cache/wrong-${name}/assembly`;
  const folder = packagePath(copy);
  rmSync(folder, { recursive: true, force: true });
  cpSync(packagePath("assembly"), folder, { recursive: true });
  for (const path of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (!path.endsWith(".ts")) continue;
    const file = join(folder, path);
    const text = readFileSync(file, "utf8").replaceAll("esp32/assembly", `esp32/${copy}`);
    writeFileSync(file, path === patch.file ? applyPatch(text, patch) : text);
  }
  return loadPolicy(join(folder, "policies", `${name}.ts`));
}
