/** A Client on a real port, in real time. */
import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../errors.js";
import { Client, LinkError } from "./client.js";
import type { Conversation, Target } from "./client.js";
import { findPorts, POLL_MS, openPort } from "./ports.js";
import type { Port } from "./ports.js";

export class Session {
  onLine?: (text: string) => void;
  /** Resolves when the port has gone, as it does when the chip enters deep sleep. */
  readonly closed: Promise<void>;

  private readonly client: Client;
  private timer?: NodeJS.Timeout;
  private gone = false;

  /** Opens the named port, or else the only one. It waits up to `waitMs` for that to appear. */
  static async open(path?: string, waitMs = 0): Promise<Session> {
    for (const giveUpAt = performance.now() + waitMs; ; await sleep(POLL_MS)) {
      const paths = path === undefined ? await findPorts() : [path];
      if (paths.length > 1) {
        throw new InputError(`there are several boards. Name one with --port: ${paths.join(", ")}`);
      }
      try {
        if (paths.length === 1) return new Session(await openPort(paths[0]));
        throw new InputError(
          "found no board on USB. Plug it in and wake it, or name its port with --port. " +
            "`catnap device` runs a simulated one.",
        );
      } catch (error) {
        if (performance.now() >= giveUpAt) throw error;
      }
    }
  }

  constructor(readonly port: Port) {
    const { stream } = port;
    const wire = {
      nowMs: () => performance.now(),
      write: (bytes: Uint8Array) => void stream.write(bytes),
      line: (text: string) => this.onLine?.(text),
    };
    this.client = new Client(wire, randomInt(0x10000));
    stream.on("data", (bytes: Uint8Array) => {
      this.client.receive(bytes);
      this.poll();
    });
    this.closed = new Promise((resolve) => {
      const end = (): void => {
        this.gone = true;
        this.poll();
        resolve();
      };
      stream.on("error", end).on("close", end);
    });
  }

  /** Several conversations may run at once, each with a device of its own. */
  run<T>(target: Target, conversation: Conversation<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.client.start(target, conversation, (outcome) =>
        outcome.ok ? resolve(outcome.value) : reject(outcome.error),
      );
      this.poll();
    });
  }

  async close(): Promise<void> {
    this.gone = true;
    this.poll();
    await this.port.close();
  }

  private poll(): void {
    clearTimeout(this.timer);
    if (this.gone) {
      const reason = "the port has gone: the board was unplugged, or went to sleep";
      return this.client.abort(new LinkError("interrupted", reason));
    }
    this.client.poll();
    const delayMs = this.client.dueAtMs - performance.now();
    if (delayMs < Infinity) this.timer = setTimeout(() => this.poll(), Math.max(1, delayMs));
  }
}
