/** Notices when the host has had to step in, and when the chip wakes with no good cause. */
import { Refusal, RoleKind } from "../abi/constants.js";
import { Fault, Trace } from "../abi/trace.js";
import type { Board } from "../board/board.js";
import { fromExtensions } from "../scenario/extension.js";
import { expecting } from "../scenario/steps.js";
import type { TraceEvent, Violation } from "../sim/events.js";
import { formatDuration, MS } from "../text/units.js";
import type { Breach, TimedMove } from "./breach.js";
import { positionKey } from "./environment.js";

/** An input this close to a request for sleep is a race that no policy can avoid. */
const RACE_US = 50 * MS;

/** The events that fail a check, and what the host did in each. */
const INTERVENTIONS: Partial<Record<Trace, string>> = {
  [Trace.Fault]: "stopped the policy",
  [Trace.Guard]: "had to step in",
  [Trace.SleepRefused]: "had to refuse deep sleep",
};

/** In these faults the host protected the hardware, so they count against `no-guard`. */
const GUARDING_FAULTS = [Fault.Bridge, Fault.Overrun];

export interface LastMove extends TimedMove {
  /** A move can explain only one boot. */
  hasCausedBoot: boolean;
}

/** What can end deep sleep, by its name in a property, each with its name in a message. */
export function wakeCauses(): Map<string, string> {
  const added = fromExtensions(({ events }) => events).flatMap(
    ({ name, wakeSource }): [string, string][] => (wakeSource ? [[name, wakeSource]] : []),
  );
  return new Map([
    ["press", "a press"],
    ["release", "the bounce of a release"],
    ...added,
    ["timer", "its timer"],
  ]);
}

export class Guards {
  /** A policy can learn only by asking that one of this board's inputs cannot wake it. */
  private readonly hasNonWakingInput: boolean;
  private readonly hasMotor: boolean;
  private readonly wakeCauses = wakeCauses();

  constructor(
    board: Board,
    private readonly wakesOn: string[] | undefined,
  ) {
    const inputs = board.roles.filter(
      ({ kind }) => kind === RoleKind.Input || kind === RoleKind.Sense,
    );
    this.hasNonWakingInput = inputs.some(({ wakes }) => !wakes);
    this.hasMotor = board.roles.some(({ motor }) => motor);
  }

  /** The verdict depends on the event's numbers. Its texts only go into the report. */
  trace(event: TraceEvent, nowUs: number, last: LastMove | undefined): Breach | undefined {
    const { kind, value, line, detail = line.replace(/^\w+: /, "") } = event;
    const what = INTERVENTIONS[kind];
    if (what === undefined) return undefined;
    if (kind === Trace.SleepRefused && this.isExcused(value, nowUs, last)) return undefined;
    return {
      property: kind === Trace.Fault && !GUARDING_FAULTS.includes(value) ? "no-fault" : "no-guard",
      message: `The host ${what} at ${formatDuration(nowUs)}: ${detail}.`,
      atUs: nowUs + MS,
      proof: { kind: "expect-log", text: line, logged: false },
    };
  }

  violation({ at, message }: Violation): Breach {
    return {
      property: "no-guard",
      message: `The firmware broke a rule of the chip at ${formatDuration(at)}: ${message}.`,
      atUs: at + MS,
      proof: { kind: "end" },
    };
  }

  /** Judges the boot that ends a deep sleep. */
  wake(cause: string, boots: number, nowUs: number, last?: LastMove): Breach | undefined {
    const isRecent = last && nowUs <= last.atUs + last.move.lastsUs + MS;
    const event = isRecent && !last.hasCausedBoot ? last.move.event : undefined;
    const by = cause === "timer" ? "timer" : event;
    if (cause === "reset" || this.mayWake(by, last)) return undefined;
    const why = this.wakeCauses.get(by ?? "");
    return {
      property: by === "release" || why === undefined ? "no-self-wake" : "own",
      message: `The chip woke from deep sleep at ${formatDuration(nowUs)} on ${why ?? "no input at all"}${by === "press" ? "" : ", with no new press"}.`,
      atUs: nowUs + MS,
      proof: expecting("boots", boots - 1),
    };
  }

  /** A wake on a key's bounce only costs charge. One on a button's would undo what the user just did. */
  private mayWake(by: string | undefined, last: LastMove | undefined): boolean {
    if (this.wakesOn) return this.wakesOn.some((cause) => cause === by);
    if (by === "release") return !this.hasMotor && last?.move.sets?.[0] !== positionKey("button");
    return this.wakeCauses.has(by ?? "");
  }

  private isExcused(refusal: Refusal, nowUs: number, last: LastMove | undefined): boolean {
    if (refusal === Refusal.NoWakeSource) return this.hasNonWakingInput;
    if (refusal === Refusal.Busy) return true;
    if (last === undefined || nowUs > last.atUs + last.move.lastsUs + RACE_US) return false;
    return this.mayWake(last.move.event, last) || last.move.event === "press";
  }
}
