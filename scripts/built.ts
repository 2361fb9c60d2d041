/** Tells whether `dist/` is current. npm builds twice when it installs from a git URL. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { digest } from "../tools/build/cache.js";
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

export function sourceFiles(): string[] {
  return [...FILES, ...FOLDERS.flatMap((folder) => filesUnder(folder, /./))];
}

/** Undefined with another wasm3, whose files are not followed. */
export function digestOfSources(): string | undefined {
  if (process.env.CATNAP_WASM3_DIR) return undefined;
  const lines = sourceFiles().map((file) => `${digest(readFileSync(packagePath(file)))} ${file}`);
  return digest(lines.join("\n"));
}

export function isBuiltFrom(sources: string | undefined): boolean {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === sources;
}

/** Call it last, so that a build that fails is not taken for a whole one. */
export function markBuiltFrom(sources: string | undefined): void {
  if (sources !== undefined) writeFileSync(STAMP, sources);
}
