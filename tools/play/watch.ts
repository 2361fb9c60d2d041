/** Builds the policy again whenever one of its files is saved, and keeps every version. */
import { resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Board } from "../board/board.js";
import { filesAskedFor } from "../build/asked.js";
import { buildPolicy, type BuiltPolicy } from "../build/index.js";
import { readSource } from "../build/sources.js";
import { diagramOf } from "../diagram/index.js";
import { InputError } from "../errors.js";
import { type PolicyImage, tagOf } from "../image/index.js";
import { checkPolicyFits } from "../scenario/fit.js";
import { SignalTable } from "../scenario/signal-table.js";
import { FileWatcher } from "../text/watch.js";
import type { Build, Excerpt, BuildStatus } from "./messages.js";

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

/** Throws if the board lacks one of the policy's roles, or a published value has a signal's name. */
export function checkPlayable(image: PolicyImage, board: Board): void {
  checkPolicyFits(image, board);
  new SignalTable(board).addValuesOf(image);
}

export class PolicyWatcher {
  /** Build `n` is at `n - 1`. */
  readonly images: PolicyImage[];
  private readonly files = new FileWatcher();
  private readonly listeners = new Set<(status: BuildStatus) => void>();
  private status: BuildStatus;

  constructor(
    private readonly file: string,
    private readonly board: Board,
    first: BuiltPolicy,
  ) {
    this.images = [first.image];
    for (const path of [resolve(file), ...first.files]) this.files.add(path);
    this.status = { kind: "built", build: this.latest };
  }

  get latest(): Build {
    const id = this.images.length;
    const policy = this.images[id - 1];
    const image = Buffer.from(policy.bytes).toString("base64");
    return { id, image, imageTag: tagOf(policy), diagram: diagramOf(policy) };
  }

  follow(listener: (status: BuildStatus) => void): () => void {
    this.listeners.add(listener);
    listener(this.status);
    return () => this.listeners.delete(listener);
  }

  stop(): void {
    this.files.stop();
  }

  /** Goes on until `stop`. */
  async watch(): Promise<void> {
    while (await this.files.changed()) await this.rebuild();
  }

  private async rebuild(): Promise<void> {
    await this.publish({ kind: "building" });
    let files: string[];
    try {
      const built = await buildPolicy(this.file);
      checkPlayable(built.image, this.board);
      const last = this.images[this.images.length - 1];
      // The same bytes are the same build, but its diagram may differ: an action has a new name.
      if (Buffer.compare(built.image.bytes, last.bytes) === 0) this.images.pop();
      this.images.push(built.image);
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
