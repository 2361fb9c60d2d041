/**
 * Carries conversations over one serial port, repeating each request until it is answered. It has
 * no clock and no port of its own, so the same code runs in real time and on the simulator's.
 */
import { encodeFrame, Splitter } from "./framing.js";
import { decodeMessage, encodeMessage, LOCAL, WIRE_VERSION } from "./protocol.js";
import type { Kind } from "./protocol.js";

const CABLE_RETRY_MS = 100;
const RADIO_RETRY_MS = 25;
/** A receiver that is mostly off opens for a millisecond or two, so the first request is dense. */
const RADIO_CALL_MS = 2;
/** At 1 Mbit/s, with room for the preamble. The gateway has no queue, so frames are paced here. */
const RADIO_BYTES_PER_MS = 100;

export type Trouble = "silent" | "refused" | "interrupted" | "incompatible";

/** A device did not do what was asked. The message is a sentence for the user. */
export class LinkError extends Error {
  constructor(
    readonly trouble: Trouble,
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

/** Yields requests and is handed the bodies of their replies. Silence is thrown into it. */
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

interface Talk {
  target: Target;
  conversation: Conversation<unknown>;
  finish(outcome: Outcome<unknown>): void;
  heard: boolean;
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
  private readonly talks = new Set<Talk>();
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
    const times = [...this.talks].map((talk) => Math.min(this.sendTime(talk), talk.giveUpAt));
    return Math.min(...times);
  }

  start<T>(target: Target, conversation: Conversation<T>, finish: (o: Outcome<T>) => void): void {
    const unsent = { heard: false, id: 0, frame: new Uint8Array(), sendAt: 0, giveUpAt: 0 };
    const talk: Talk = { target, conversation, finish, ...unsent };
    this.talks.add(talk);
    this.advance(talk, () => conversation.next());
  }

  receive(bytes: Uint8Array): void {
    this.splitter.feed(bytes);
  }

  poll(): void {
    const now = this.wire.nowMs();
    for (const talk of [...this.talks].sort((a, b) => a.sendAt - b.sendAt)) {
      if (now >= talk.giveUpAt) this.fail(talk, silence(talk));
      else if (now >= this.sendTime(talk)) this.send(talk, now);
    }
  }

  /** The port has gone. Each conversation may still return a result, but can ask no more. */
  abort(error: LinkError): void {
    for (const talk of [...this.talks]) {
      this.fail(talk, error);
      if (this.talks.has(talk)) this.end(talk, { ok: false, error });
    }
  }

  private sendTime(talk: Talk): number {
    return talk.target.device === LOCAL ? talk.sendAt : Math.max(talk.sendAt, this.airFreeAt);
  }

  private send(talk: Talk, now: number): void {
    if (talk.target.device === LOCAL) {
      talk.sendAt = now + CABLE_RETRY_MS;
    } else {
      talk.sendAt = now + (talk.heard ? RADIO_RETRY_MS : RADIO_CALL_MS);
      this.airFreeAt = now + Math.ceil(talk.frame.length / RADIO_BYTES_PER_MS);
    }
    this.wire.write(talk.frame);
  }

  private onMessage(bytes: Uint8Array): void {
    const message = decodeMessage(bytes);
    if (!message?.reply) return;
    const { id, device, version, body } = message;
    const talk = [...this.talks].find((t) => t.id === id && t.target.device === device);
    if (!talk) return;
    talk.heard = true;
    if (version === WIRE_VERSION) return this.advance(talk, () => talk.conversation.next(body));
    const reason = `the device speaks protocol ${version} and this catnap ${WIRE_VERSION}`;
    this.fail(talk, new LinkError("incompatible", `${reason}. Use the catnap that built it`));
  }

  private fail(talk: Talk, error: LinkError): void {
    this.advance(talk, () => talk.conversation.throw(error));
  }

  private advance(talk: Talk, resume: () => IteratorResult<Request>): void {
    let next: IteratorResult<Request>;
    try {
      next = resume();
    } catch (error) {
      return this.end(talk, { ok: false, error: error as Error });
    }
    if (next.done) return this.end(talk, { ok: true, value: next.value });
    const { kind, body = new Uint8Array(), afterMs = 0 } = next.value;
    const { device, channel = 0, waitMs, silenceMs } = talk.target;
    const id = (this.lastId = (this.lastId + 1) & 0xffff);
    const message = { version: WIRE_VERSION, kind, reply: false, id, device, channel, body };
    talk.id = id;
    talk.frame = encodeFrame(encodeMessage(message));
    talk.sendAt = this.wire.nowMs() + afterMs;
    talk.giveUpAt = talk.sendAt + (talk.heard ? silenceMs : waitMs);
  }

  private end(talk: Talk, outcome: Outcome<unknown>): void {
    this.talks.delete(talk);
    talk.finish(outcome);
  }
}

function silence({ heard, target }: Talk): LinkError {
  if (heard) return new LinkError("interrupted", "the device stopped answering");
  const why =
    target.device === LOCAL
      ? "The device may be asleep or off, or its firmware may not have catnap"
      : "Its radio may be off or on another channel, or it is out of reach";
  return new LinkError("silent", `no answer in ${target.waitMs / 1000} s. ${why}`);
}
