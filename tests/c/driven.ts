/** The other end of drive.c: a firmware in a process of its own, on a virtual clock. */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Board } from "../../tools/board/board.js";
import { encodeBoard } from "../../tools/board/encode.js";
import { Client, type Conversation, type Outcome } from "../../tools/link/client.js";
import { LOCAL } from "../../tools/link/protocol.js";
import { SIMULATION_SIGNER } from "../../tools/link/signer.js";

/** Arguments of the `boot` command: an esp_reset_reason_t, and whether the timer ended a sleep. */
export const BOOT = { powerOn: "1", panic: "4", pin: "8", timer: "8 1", brownOut: "9" } as const;

export function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex");
}

export function embed(board: Board, image: Uint8Array): string[] {
  const owner = SIMULATION_SIGNER.publicKey;
  return [`board ${hex(encodeBoard(board))}`, `policy ${hex(image)}`, `owner ${hex(owner)}`];
}

export class Driven {
  /** All that it has said. */
  readonly lines: string[] = [];
  private readonly child;
  private readonly output: AsyncIterator<string>;
  private readonly exited: Promise<number | string | null>;
  private errors = "";

  constructor(command: string, args: string[] = []) {
    this.child = spawn(command, args);
    this.child.stdin.on("error", () => undefined); // an early exit is reported by its status
    this.child.stderr.on("data", (text: Buffer) => (this.errors += text.toString()));
    this.output = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    this.exited = new Promise((resolve, reject) => {
      this.child.on("error", reject).on("close", (code, signal) => resolve(code ?? signal));
    });
  }

  /** Carries the commands out, and returns what was said meanwhile. */
  async do(commands: string[]): Promise<string[]> {
    this.child.stdin.write(`${[...commands, "sync"].join("\n")}\n`);
    const from = this.lines.length;
    for (let next = await this.output.next(); next.value !== "sync";) {
      if (next.done) throw await this.failure();
      this.lines.push(next.value);
      next = await this.output.next();
    }
    return this.lines.slice(from);
  }

  /** Holds a conversation over the USB port, as the command line would. */
  async talk<T>(conversation: Conversation<T>): Promise<T> {
    const unsent: string[] = [];
    let nowMs = 0;
    let outcome: Outcome<T> | undefined;
    const write = (bytes: Uint8Array): void => void unsent.push(`serial ${hex(bytes)}`);
    const client = new Client({ nowMs: () => nowMs, write }, this.lines.length);
    const target = { device: LOCAL, waitMs: 2000, silenceMs: 2000 };
    client.start(target, conversation, (result) => (outcome = result));
    for (; !outcome; nowMs += 5) {
      client.poll();
      for (const line of await this.do([...unsent.splice(0), "wait 5000"])) {
        if (line.startsWith("serial ")) client.receive(Buffer.from(line.slice(7), "hex"));
      }
    }
    if (!outcome.ok) throw outcome.error;
    return outcome.value;
  }

  /** Ends the process, and throws unless it went cleanly. */
  async end(): Promise<string[]> {
    this.child.stdin.end();
    for (let next = await this.output.next(); !next.done; next = await this.output.next()) {
      this.lines.push(next.value);
    }
    if ((await this.exited) !== 0 || this.errors !== "") throw await this.failure();
    return this.lines;
  }

  private async failure(): Promise<Error> {
    const status = await this.exited;
    const last = this.lines.slice(-10).join("\n");
    return new Error(`the firmware ended with ${status}, after:\n${last}\n${this.errors}`);
  }
}
