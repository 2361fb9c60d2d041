/** The scenario files that an argument stands for, with no help from a shell. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../text/read.js";

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return filesIn(join(folder, entry.name));
    return /\.scenario$/i.test(entry.name) ? [join(folder, entry.name)] : [];
  });
}

/** A file is itself; a folder is every `.scenario` under it, in order of name. */
export function findScenarios(path: string): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
    const files = filesIn(path).sort();
    if (files.length > 0) return files;
    throw new InputError("this folder holds no .scenario file.", { file: path });
  } catch (error) {
    throw fileError(error, path, "read the scenario");
  }
}
