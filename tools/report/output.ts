/** Files that a run writes. */
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  realpathSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { codeOf, InputError, quote } from "../errors.js";
import { fileError } from "../text/read.js";

const BUFFER_CHARS = 1 << 16;
/** A forgotten file name makes the shell hand over the next argument, which is usually a source. */
const SOURCE_EXTENSIONS = [".scenario", ".check", ".ts", ".wasm", ".wat", ".catnap", ".pem"];

/** Text on its way to a file, a buffer at a time. */
export class OutputFile {
  private readonly descriptor: number;
  private pending = "";

  constructor(
    readonly path: string,
    private readonly what: string,
  ) {
    try {
      this.descriptor = openSync(path, "w");
    } catch (error) {
      throw fileError(error, path, `write the ${what}`);
    }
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
    try {
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      // With EPIPE the file is a pipe, and its reader has seen enough.
      if (codeOf(error) !== "EPIPE") throw fileError(error, this.path, `write the ${this.what}`);
    }
  }
}

/** One path for each scenario. With several, each path gets its scenario's name: `out.session.vcd`. */
export function outputPaths(path: string, scenarios: string[]): string[] {
  if (scenarios.length === 1 || path === "") return scenarios.map(() => path);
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

/** Refuses a path that could not be written, or should not be, before any file is touched. */
export function checkOutputs(outputs: string[], inputs: string[]): void {
  const taken = new Map(
    inputs.filter(existsSync).map((input) => [identity(input), "is an input of this run"]),
  );
  for (const file of outputs) {
    if (file.trim() === "" || file.startsWith("-"))
      throw new InputError(`a report needs a file's name; found ${quote(file)}.`);
    let id: string;
    try {
      id = identity(file);
      accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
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
