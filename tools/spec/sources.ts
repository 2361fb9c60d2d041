/** The files that a spec and its policies are compiled from. */
import { resolve } from "node:path";
import { Sources } from "../build/sources.js";
import type { Coverage } from "./coverage.js";

/** Texts that take the place of source files, by absolute path. */
export type Edits = ReadonlyMap<string, string>;

export interface SourceOptions {
  /** For mutation testing. */
  edits?: Edits;
  /** With it, the author's files get counters. */
  coverage?: Coverage;
  /** It is told the absolute path of each file that is read or looked for. */
  onFile?: (path: string) => void;
}

export class SpecSources extends Sources {
  constructor(
    entry: string,
    private readonly options: SourceOptions,
  ) {
    super(entry);
    for (const [path, text] of options.edits ?? []) this.read.set(path, text);
  }

  override get(name: string, base: string): string | null {
    if (!name.endsWith(".ts")) return super.get(name, base);
    const path = resolve(this.shown(name));
    this.options.onFile?.(path);
    const text = super.get(name, base);
    return text && (this.options.coverage?.instrument(path, text) ?? text);
  }
}
