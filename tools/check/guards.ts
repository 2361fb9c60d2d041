/** Notices when the host has had to step in, and when the chip wakes with no good cause. */
import { RoleKind } from "../abi/constants.js";
import type { Board } from "../board/board.js";
import type { LogLine, Violation } from "../sim/events.js";
import { formatDuration, MS } from "../text/units.js";
import { type Breach, expecting } from "./breach.js";
import type { WakeCause } from "./properties.js";
import { lever, type Move } from "./surroundings.js";

/** An input this close to a request for sleep is a race that no policy can avoid. */
const RACE_US = 50 * MS;

export interface LastMove {
  move: Move;
  atUs: number;
  /** It has been the cause of a boot, and cannot explain another. */
  spent: boolean;
}

export class Guards {
  /** A policy can learn only by asking that one of this board's inputs cannot wake it. */
  private readonly hasDeafInput: boolean;
  private readonly hasMotor: boolean;

  constructor(
    board: Board,
    private readonly wakesOn: WakeCause[] | undefined,
  ) {
    const inputs = board.roles.filter(
      ({ kind }) => kind === RoleKind.Input || kind === RoleKind.Sense,
    );
    this.hasDeafInput = inputs.some(({ wakes }) => !wakes);
    this.hasMotor = board.roles.some(({ motor }) => motor);
  }

  log({ tag, text }: LogLine, nowUs: number, last: LastMove | undefined): Breach | undefined {
    const [, opening, reason] =
      (tag === "catnap" && /^(fault|guard|sleep refused): (.*)/.exec(text)) || [];
    if (
      opening === undefined ||
      (opening === "sleep refused" && this.isExcused(reason, nowUs, last))
    )
      return undefined;
    const what =
      { fault: "stopped the policy", guard: "had to step in" }[opening] ??
      "had to refuse deep sleep";
    return {
      property:
        opening === "fault" && !/bridge|board's limit/.test(reason) ? "no-fault" : "no-guard",
      message: `The host ${what} at ${formatDuration(nowUs)}: ${reason}.`,
      atUs: nowUs + MS,
      proof: { kind: "expect-log", text: `${opening}: ${reason}`, logged: false },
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
  wake(
    cause: string,
    boots: number,
    nowUs: number,
    last: LastMove | undefined,
  ): Breach | undefined {
    const event =
      last && !last.spent && nowUs <= last.atUs + last.move.lastsUs + MS
        ? last.move.event
        : undefined;
    const by = cause === "timer" ? "timer" : event;
    if (cause === "reset" || this.mayWake(by, last)) return undefined;
    const why = {
      release: "the bounce of a release",
      timer: "its timer",
      scroll: "the wheel",
      press: "a press",
    }[by as string];
    return {
      property: by === "release" || why === undefined ? "no-self-wake" : "own",
      message: `The chip woke from deep sleep at ${formatDuration(nowUs)} on ${why ?? "no input at all"}${by === "press" ? "" : ", with no new press"}.`,
      atUs: nowUs + MS,
      proof: expecting("boots", boots - 1),
    };
  }

  /** A contact's bounce may cost a needless wake. A button's would undo what its owner just did. */
  private mayWake(by: string | undefined, last: LastMove | undefined): boolean {
    if (this.wakesOn) return this.wakesOn.some((cause) => cause === by);
    if (by === "release") return !this.hasMotor && last?.move.sets?.[0] !== lever("button");
    return by === "press" || by === "scroll" || by === "timer";
  }

  private isExcused(reason: string, nowUs: number, last: LastMove | undefined): boolean {
    if (reason.startsWith("no wake source")) return this.hasDeafInput;
    if (reason.includes("new input")) return true;
    if (last === undefined || nowUs > last.atUs + last.move.lastsUs + RACE_US) return false;
    return this.mayWake(last.move.event, last) || last.move.event === "press";
  }
}
