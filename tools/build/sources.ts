/** The files that the compiler reads. The SDK is always this package's own, wherever they are. */
import { statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, relative, resolve } from "node:path";
import { LIMITS } from "../abi/constants.js";
import { generateAbi } from "../abi/generate.js";
import { packagePath } from "../root.js";
import { readText } from "../text/read.js";

export const MAX_SOURCE_BYTES = 256 * 1024;
export const SDK = "catnap-esp32/assembly";

const PACKAGE = /^(?:.*\/node_modules|node_modules|~lib)\/catnap-esp32\/(.*)$/;
const LIBRARY = "~lib/";

/** A source's text, or null if there is no such file. */
export function readSource(path: string): string | null {
  try {
    if (!statSync(path).isFile()) return null;
  } catch {
    return null;
  }
  return readText(path, "policy", MAX_SOURCE_BYTES);
}

/** The file's base name, as far as an image can hold it. */
export function policyName(file: string): string {
  const name = basename(file, extname(file));
  return name.replace(/[^ -~]/gu, "_").slice(0, LIMITS.policyNameLength);
}

/** Whether the compiler's name is of the author's own file, and not of a library's. */
export function isOwn(name: string): boolean {
  return !name.startsWith(LIBRARY);
}

/** An absolute path as the author would write it, given how they wrote that of `entry`. */
export function shownBeside(entry: string, path: string): string {
  if (path === resolve(entry)) return entry;
  return isAbsolute(entry) ? path : join(dirname(entry), relative(dirname(entry), path));
}

export class Sources {
  /** Every path that was asked for, so that a cache or a watcher can tell when to build again. */
  readonly read = new Map<string, string | null>();
  readonly folder: string;
  /** The compiler's name for the entry. It knows no extension but a lower-case `.ts`. */
  readonly entryName: string;

  constructor(readonly entry: string) {
    generateAbi();
    this.folder = dirname(resolve(entry));
    this.entryName = `./${basename(entry, extname(entry))}.ts`;
  }

  /** `name` is the compiler's, relative to `base`. */
  get(name: string, base: string): string | null {
    const path = this.locate(name, base);
    if (!this.read.has(path)) this.read.set(path, readSource(path));
    return this.read.get(path) ?? null;
  }

  /** Whether an own file is really the SDK's, reached by a relative import. */
  isSdkByPath(name: string): boolean {
    return this.locate(name, this.folder) === packagePath("assembly", "host", "catnap.ts");
  }

  /** The compiler's name for one of the author's files, as they would write it. */
  shown(name: string): string {
    return shownBeside(this.entry, this.locate(name, this.folder));
  }

  private locate(name: string, base: string): string {
    const inPackage = PACKAGE.exec(name.replaceAll("\\", "/"));
    if (inPackage) return packagePath(inPackage[1]);
    const path = resolve(base, name);
    return path === resolve(this.folder, this.entryName) ? resolve(this.entry) : path;
  }
}
