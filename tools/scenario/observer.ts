/** Follows a simulation. Times are in microseconds since the first power-on. */
import type { LogLine, SignalValue, TraceEvent } from "../sim/events.js";
import type { Action } from "./steps.js";

export interface Observer {
  /** Every signal at the start, then each change. */
  change?(atUs: number, signal: string, value: SignalValue): void;
  action?(atUs: number, action: Action): void;
  log?(atUs: number, line: LogLine): void;
  trace?(atUs: number, event: TraceEvent): void;
  /** How a `set` or a `push` ended. */
  outcome?(atUs: number, ok: boolean, message: string, step: "set" | "push"): void;
  end?(atUs: number): void;
}
