/** Builds the policy again whenever one of its files is saved, and keeps every version. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Board } from "../board/board.js";
import { buildPolicy, type BuiltPolicy } from "../build/index.js";
import { readSource, Sources } from "../build/sources.js";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { checkPolicyFits } from "../scenario/fit.js";
import { SignalTable } from "../scenario/signal-table.js";
import type { Build, Excerpt, BuildStatus } from "./messages.js";

/** Polling by name works where change events do not: saves by rename, shared folders, containers. */
const POLL_MS = 100;

function stamp(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return "missing";
  }
}

function excerptOf(error: unknown): Excerpt | undefined {
  if (!(error instanceof InputError) || !error.place?.line) return undefined;
  const { file, line } = error.place;
  try {
    const text = readSource(file)?.split(/\r\n?|\n/)[line - 1];
    return text === undefined ? undefined : { line, text: text.trim().slice(0, 200) };
  } catch {
    return undefined;
  }
}

/** What a build that fails asks for. The fix may be in a new import, or in one that is missing. */
async function filesAskedFor(file: string): Promise<string[]> {
  if (!/\.ts$/i.test(file)) return [];
  const sources = new Sources(file);
  const { compilePolicy } = await import("../build/compile.js");
  await compilePolicy(sources).catch(() => undefined);
  return [...sources.read.keys()];
}

/** Throws if the board lacks one of the policy's roles, or a published value has a signal's name. */
export function checkPlayable(image: PolicyImage, board: Board): void {
  checkPolicyFits(image, board);
  new SignalTable(board).addValuesOf(image);
}

export class PolicyWatcher {
  /** Build `n` is at `n - 1`. */
  readonly images: PolicyImage[];
  private readonly files: Set<string>;
  private readonly listeners = new Set<(status: BuildStatus) => void>();
  private status: BuildStatus;
  private builtFrom: string;
  private stopped = false;

  constructor(
    private readonly file: string,
    private readonly board: Board,
    first: BuiltPolicy,
  ) {
    this.images = [first.image];
    this.files = new Set([resolve(file), ...first.files]);
    this.status = { kind: "built", build: this.latest };
    this.builtFrom = this.stamps();
  }

  get latest(): Build {
    const id = this.images.length;
    return { id, image: Buffer.from(this.images[id - 1].bytes).toString("base64") };
  }

  follow(listener: (status: BuildStatus) => void): () => void {
    this.listeners.add(listener);
    listener(this.status);
    return () => this.listeners.delete(listener);
  }

  stop(): void {
    this.stopped = true;
  }

  /** Goes on until `stop`. */
  async watch(): Promise<void> {
    for (let before = ""; !this.stopped; await setTimeout(POLL_MS)) {
      const now = this.stamps();
      // A save can take several writes, so the files must have stood still since the last poll.
      if (now !== this.builtFrom && now === before) {
        this.builtFrom = now;
        await this.rebuild();
      }
      before = now;
    }
  }

  private stamps(): string {
    return [...this.files].map(stamp).join();
  }

  private async rebuild(): Promise<void> {
    await this.publish({ kind: "building" });
    let files: string[];
    try {
      const built = await buildPolicy(this.file);
      checkPlayable(built.image, this.board);
      const last = this.images[this.images.length - 1];
      if (Buffer.compare(built.image.bytes, last.bytes) !== 0) this.images.push(built.image);
      await this.publish({ kind: "built", build: this.latest });
      files = built.files;
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      await this.publish({ kind: "failed", message, excerpt: excerptOf(error) });
      files = await filesAskedFor(this.file);
    }
    for (const file of files) this.files.add(file);
  }

  /** Waits until the status is sent, since the compiler does not yield. */
  private async publish(status: BuildStatus): Promise<void> {
    this.status = status;
    for (const listener of this.listeners) listener(status);
    await setImmediate();
  }
}
