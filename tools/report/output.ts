/** Files that a run writes. */
import { closeSync, existsSync, openSync, realpathSync, statSync, writeSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../text/read.js";

const BUFFER_CHARS = 1 << 16;
/** A forgotten file name makes the shell hand over the next argument, which is usually a source. */
const SOURCE_EXTENSIONS = [".scenario", ".ts", ".wasm", ".wat", ".catnap", ".pem"];

/** Text on its way to a file, a buffer at a time. */
export class OutputFile {
  private readonly descriptor: number;
  private pending = "";

  constructor(
    readonly path: string,
    private readonly what: string,
  ) {
    this.descriptor = this.attempt(() => openSync(path, "w"));
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFER_CHARS) this.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = "";
    for (let at = 0; at < bytes.length;)
      at += this.attempt(() => writeSync(this.descriptor, bytes, at));
  }

  private attempt<T>(operation: () => T): T {
    try {
      return operation();
    } catch (error) {
      throw fileError(error, this.path, `write the ${this.what}`);
    }
  }
}

/** One path for each scenario. With several, each path gets its scenario's name: `out.session.vcd`. */
export function outputPaths(path: string, scenarios: string[]): string[] {
  if (scenarios.length === 1) return [path];
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  const taken = new Set<string>();
  return scenarios.map((scenario) => {
    const name = basename(scenario, extname(scenario));
    let unique = name;
    for (let n = 2; taken.has(unique.toLowerCase()); n++) unique = `${name}-${n}`;
    taken.add(unique.toLowerCase());
    return `${stem}.${unique}${extension}`;
  });
}

/** The same for any two paths of one file, through links too. */
function identity(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  if (stats?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  if (!stats) return join(realpathSync(dirname(resolve(path))), basename(path));
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : "";
}

export function checkOutputs(outputs: string[], inputs: string[]): void {
  const taken = new Map(
    inputs.filter(existsSync).map((input) => [identity(input), "is an input of this run"]),
  );
  for (const file of outputs) {
    let id: string;
    try {
      id = identity(file);
    } catch (error) {
      throw fileError(error, file, "write here");
    }
    if (id === "") continue;
    const source = SOURCE_EXTENSIONS.includes(extname(file).toLowerCase());
    const reason = taken.get(id) ?? (source ? "is named like a source file" : undefined);
    if (reason)
      throw new InputError(`this ${reason}, so no report is written to it. Name another file.`, {
        file,
      });
    taken.set(id, "is given for two reports");
  }
}
