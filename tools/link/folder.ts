/** A project's .catnap folder, for what must stay out of version control. */
import { existsSync, mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { replaceFile } from "../text/write.js";

const NAME = ".catnap";

/** The nearest one at or above `from` that holds a key, or else where one would go. */
export function stateFolder(from: string = process.cwd()): string {
  for (let folder = resolve(from); ; folder = dirname(folder)) {
    if (existsSync(join(folder, NAME, "owner.pem"))) return join(folder, NAME);
    if (folder === dirname(folder)) return join(resolve(from), NAME);
  }
}

/** Makes a folder. If it is a .catnap, git is told to ignore it, whatever the project's own rules. */
export function makeStateFolder(folder: string): string {
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
  const ignore = join(folder, ".gitignore");
  if (basename(folder) === NAME && !existsSync(ignore)) replaceFile(ignore, "*\n");
  return folder;
}
