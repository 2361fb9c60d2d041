/**
 * Carries conversations over one serial port, repeating each request until it is answered. It has
 * no clock and no port of its own, so the same code runs in real time and on the simulator's.
 */
import { encodeFrame, Splitter } from "./framing.js";
import { decodeMessage, encodeMessage, LOCAL, WIRE_VERSION } from "./protocol.js";
import type { Kind } from "./protocol.js";

const CABLE_RETRY_MS = 100;
const RADIO_RETRY_MS = 25;
/** A receiver may listen for only a millisecond or two, so the first request is repeated often. */
const RADIO_FIRST_RETRY_MS = 2;
/** At 1 Mbit/s, with room for the preamble. The gateway has no queue, so frames are paced here. */
const RADIO_BYTES_PER_MS = 100;

export type LinkFailure = "silent" | "refused" | "interrupted" | "incompatible";

/** A device did not do what was asked. The message is a sentence for the user. */
export class LinkError extends Error {
  constructor(
    readonly failure: LinkFailure,
    message: string,
  ) {
    super(message);
    this.name = "LinkError";
  }
}

export interface Request {
  kind: Kind;
  body?: Uint8Array;
  afterMs?: number;
}

/** Yields requests and receives the bodies of their replies. A time-out is thrown into it. */
export type Conversation<T> = Generator<Request, T, Uint8Array>;

export interface Target {
  /** LOCAL, or the address of a device that the board on the cable reaches by radio. */
  device: string;
  channel?: number;
  /** How long to wait for its first answer. */
  waitMs: number;
  /** How long it may be silent after that. */
  silenceMs: number;
}

export type Outcome<T> = { ok: true; value: T } | { ok: false; error: Error };

/** A conversation that is under way, with its latest request. */
interface Transaction {
  target: Target;
  conversation: Conversation<unknown>;
  finish(outcome: Outcome<unknown>): void;
  answered: boolean;
  id: number;
  frame: Uint8Array;
  sendAt: number;
  giveUpAt: number;
}

export interface Wire {
  nowMs(): number;
  write(bytes: Uint8Array): void;
  line?(text: string): void;
}

export class Client {
  private readonly transactions = new Set<Transaction>();
  private readonly splitter: Splitter;
  private airFreeAt = 0;

  /** Clients that follow each other on a port should start from different ids. */
  constructor(
    private readonly wire: Wire,
    private lastId = 0,
  ) {
    this.splitter = new Splitter({
      message: (bytes) => this.onMessage(bytes),
      line: (text) => wire.line?.(text),
    });
  }

  /** When `poll` next has work; Infinity while no conversation is under way. */
  get dueAtMs(): number {
    const times = [...this.transactions].map((transaction) =>
      Math.min(this.sendTime(transaction), transaction.giveUpAt),
    );
    return Math.min(...times);
  }

  start<T>(target: Target, conversation: Conversation<T>, finish: (o: Outcome<T>) => void): void {
    const unsent = { answered: false, id: 0, frame: new Uint8Array(), sendAt: 0, giveUpAt: 0 };
    const transaction: Transaction = { target, conversation, finish, ...unsent };
    this.transactions.add(transaction);
    this.advance(transaction, () => conversation.next());
  }

  receive(bytes: Uint8Array): void {
    this.splitter.feed(bytes);
  }

  poll(): void {
    const now = this.wire.nowMs();
    for (const transaction of [...this.transactions].sort((a, b) => a.sendAt - b.sendAt)) {
      if (now >= transaction.giveUpAt) this.fail(transaction, timeoutError(transaction));
      else if (now >= this.sendTime(transaction)) this.send(transaction, now);
    }
  }

  /** The port has gone. Each conversation may still return a result, but can ask no more. */
  abort(error: LinkError): void {
    for (const transaction of [...this.transactions]) {
      this.fail(transaction, error);
      if (this.transactions.has(transaction)) this.end(transaction, { ok: false, error });
    }
  }

  private sendTime(transaction: Transaction): number {
    return transaction.target.device === LOCAL
      ? transaction.sendAt
      : Math.max(transaction.sendAt, this.airFreeAt);
  }

  private send(transaction: Transaction, now: number): void {
    if (transaction.target.device === LOCAL) {
      transaction.sendAt = now + CABLE_RETRY_MS;
    } else {
      transaction.sendAt = now + (transaction.answered ? RADIO_RETRY_MS : RADIO_FIRST_RETRY_MS);
      this.airFreeAt = now + Math.ceil(transaction.frame.length / RADIO_BYTES_PER_MS);
    }
    this.wire.write(transaction.frame);
  }

  private onMessage(bytes: Uint8Array): void {
    const message = decodeMessage(bytes);
    if (!message?.reply) return;
    const { id, device, version, body } = message;
    const transaction = [...this.transactions].find(
      (t) => t.id === id && t.target.device === device,
    );
    if (!transaction) return;
    transaction.answered = true;
    if (version === WIRE_VERSION)
      return this.advance(transaction, () => transaction.conversation.next(body));
    const reason = `the device speaks protocol ${version} and this catnap ${WIRE_VERSION}`;
    this.fail(
      transaction,
      new LinkError("incompatible", `${reason}. Use the catnap that built it`),
    );
  }

  private fail(transaction: Transaction, error: LinkError): void {
    this.advance(transaction, () => transaction.conversation.throw(error));
  }

  private advance(transaction: Transaction, resume: () => IteratorResult<Request>): void {
    let next: IteratorResult<Request>;
    try {
      next = resume();
    } catch (error) {
      return this.end(transaction, { ok: false, error: error as Error });
    }
    if (next.done) return this.end(transaction, { ok: true, value: next.value });
    const { kind, body = new Uint8Array(), afterMs = 0 } = next.value;
    const { device, channel = 0, waitMs, silenceMs } = transaction.target;
    const id = (this.lastId = (this.lastId + 1) & 0xffff);
    const message = { version: WIRE_VERSION, kind, reply: false, id, device, channel, body };
    transaction.id = id;
    transaction.frame = encodeFrame(encodeMessage(message));
    transaction.sendAt = this.wire.nowMs() + afterMs;
    transaction.giveUpAt = transaction.sendAt + (transaction.answered ? silenceMs : waitMs);
  }

  private end(transaction: Transaction, outcome: Outcome<unknown>): void {
    this.transactions.delete(transaction);
    transaction.finish(outcome);
  }
}

function timeoutError({ answered, target }: Transaction): LinkError {
  if (answered) return new LinkError("interrupted", "the device stopped answering");
  const why =
    target.device === LOCAL
      ? "The device may be asleep or off, or its firmware may not have catnap"
      : "Its radio may be off or on another channel, or it is out of reach";
  return new LinkError("silent", `no answer in ${target.waitMs / 1000} s. ${why}`);
}
