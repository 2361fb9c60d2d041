/** What a device tells its listeners. The time of each is the world's `now`. */
import type { Trace } from "../abi/trace.js";

export type SignalValue = string | number;

export interface LogLine {
  /** E, W or I, as ESP-IDF prints it. */
  level: string;
  tag: string;
  text: string;
}

/** Something that the shim did. Go by `kind` and `value`: the texts are for people. */
export interface TraceEvent {
  kind: Trace;
  value: number;
  detail?: string;
  /** The log line that goes with it, whatever the log's level. */
  line: string;
}

/** The firmware broke a rule of the chip, of ESP-IDF or of the host's guarantees. */
export interface Violation {
  at: number;
  /** A short name that stays the same, such as `bridge` or `rejected-call`. */
  rule: string;
  message: string;
}

export interface DeviceEvents {
  signal: [name: string, value: SignalValue];
  log: [line: LogLine];
  trace: [event: TraceEvent];
  /** The shim stopped a policy. */
  fault: [reason: string];
  violation: [violation: Violation];
  /** A contact opened or closed, bounce included. */
  contact: [name: string, closed: boolean];
  /** Bytes from the chip's USB serial port. */
  serial: [bytes: Uint8Array];
}

type Listener<Name extends keyof DeviceEvents> = (...args: DeviceEvents[Name]) => void;

export class Events {
  private readonly listeners: { [Name in keyof DeviceEvents]: Listener<Name>[] } = {
    signal: [],
    log: [],
    trace: [],
    fault: [],
    violation: [],
    contact: [],
    serial: [],
  };

  /** Returns a function that ends the subscription. */
  on<Name extends keyof DeviceEvents>(name: Name, listener: Listener<Name>): () => void {
    const listeners: Record<Name, Listener<Name>[]> = this.listeners;
    listeners[name] = [...listeners[name], listener];
    return () => void (listeners[name] = listeners[name].filter((other) => other !== listener));
  }

  emit<Name extends keyof DeviceEvents>(name: Name, ...args: DeviceEvents[Name]): void {
    for (const listener of this.listeners[name]) listener(...args);
  }
}
