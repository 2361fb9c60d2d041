/** The scenario files that an argument stands for, with no help from a shell. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../text/read.js";

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return filesIn(join(folder, entry.name));
    return /\.scenario$/i.test(entry.name) ? [join(folder, entry.name)] : [];
  });
}

/** The files that a last part with `*` in it matches. Windows leaves that to the program. */
function matching(path: string): string[] {
  const parts = basename(path)
    .split(/\*+/)
    .map((part) => part.replace(/\W/g, "\\$&"));
  const pattern = new RegExp(`^${parts.join(".*")}$`, "i");
  const names = readdirSync(dirname(path)).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(dirname(path), name));
}

/** A file is itself; a folder is every `.scenario` under it, in order of name. */
export function findScenarios(path: string): string[] {
  try {
    const matches = path.includes("*") && !existsSync(path) ? matching(path) : [];
    if (matches.length > 0) return matches.flatMap(findScenarios);
    if (!statSync(path).isDirectory()) return [path];
    const files = filesIn(path).sort();
    if (files.length > 0) return files;
    throw new InputError("this folder holds no .scenario file.", { file: path });
  } catch (error) {
    throw fileError(error, path, "read the scenario");
  }
}
