/** Tells whether `dist/` is current. npm builds twice when it installs from a git URL. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { packagePath } from "../tools/root.js";
import { filesUnder } from "./jobs.js";

const STAMP = packagePath("dist", ".sources");
const FOLDERS = ["assembly", "host-c", "scripts", "tools"];
const FILES = [
  "asconfig.json",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "tsconfig.build.json",
];

/** Undefined with another wasm3, whose files are not followed. */
export function digestOfSources(): string | undefined {
  if (process.env.CATNAP_WASM3_DIR) return undefined;
  const hash = createHash("sha256");
  for (const file of [...FILES, ...FOLDERS.flatMap((folder) => filesUnder(folder, /./))]) {
    const contents = readFileSync(packagePath(file));
    hash.update(`${file} ${contents.length}\n`).update(contents);
  }
  return hash.digest("hex");
}

export function isBuiltFrom(digest: string | undefined): boolean {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === digest;
}

/** Call it last, so that a build that fails is not taken for a whole one. */
export function markBuiltFrom(digest: string | undefined): void {
  if (digest !== undefined) writeFileSync(STAMP, digest);
}
