/** Carries out the page's requests, and ties the simulated clock to the real one. */
import type { Firmware } from "../../sim/chip/firmware.js";
import { MS } from "../../text/units.js";
import type { Frame, WorkerRequest, Report } from "../messages.js";
import { Session } from "./session.js";
import { Jump } from "./jump.js";

/** How long one tick may compute. Requests wait meanwhile. */
const BUDGET_MS = 25;
/** Time that a busy or suspended computer has missed is not made up for. */
const LONGEST_TICK_MS = 250;
/** Time stays real for this long after an input, so that its effect can be seen. */
const REAL_TIME_AFTER_INPUT_US = 500 * MS;

export class Player {
  private session?: Session;
  private jump?: Jump;
  private factor = 1;
  private readonly held = new Set<string>();
  private realUntilUs = 0;
  private isHalted = false;
  private shown: Partial<Frame> = {};

  constructor(
    private readonly firmware: Firmware,
    private readonly report: (report: Report) => void,
  ) {}

  handle(request: WorkerRequest): void {
    if (request.kind === "start") {
      this.report({ kind: "started" });
      this.session = new Session(request.board, this.firmware, request.build, this.report);
      this.held.clear();
      [this.realUntilUs, this.isHalted, this.shown] = [0, false, {}];
    }
    const { session } = this;
    if (!session) return;
    if (request.kind === "swap") return session.offer(request.build);
    this.jump = request.kind === "jump" ? new Jump(session, request.goal) : undefined;
    this.reportTime(this.jump ? "Jumping…" : "");
    switch (request.kind) {
      case "speed":
        this.factor = request.factor;
        this.realUntilUs = 0;
        return;
      case "hold":
        this.held.add(request.input);
        return session.act({ kind: "press", input: request.input });
      case "act":
        if (request.action.kind === "release") this.held.delete(request.action.input);
        this.realUntilUs = session.now + REAL_TIME_AFTER_INPUT_US;
        return session.act(request.action);
      case "record":
        return this.report({ kind: "recording", recording: session.record(this.isHalted) });
    }
  }

  /** `elapsedMs` of real time have passed. Returns whether it has more to do at once. */
  tick(elapsedMs: number): boolean {
    const { session } = this;
    if (!session || this.isHalted) return false;
    const stopAtMs = performance.now() + BUDGET_MS;
    const hasTime = (): boolean => performance.now() < stopAtMs;
    let pace: Frame["pace"] = "asked";
    try {
      pace = this.jump ? this.runJump(this.jump, hasTime) : this.run(session, elapsedMs, hasTime);
    } catch (error) {
      this.isHalted = true;
      this.report({
        kind: "halted",
        reason: error instanceof Error ? error.message : String(error),
      });
    }
    session.update();
    if (session.now !== this.shown.nowUs || pace !== this.shown.pace) {
      const { now: nowUs, tracker, feed } = session;
      const frame = { nowUs, pace, position: tracker.position, ...feed.take() };
      this.report({ kind: "frame", frame });
    }
    this.shown = { nowUs: session.now, pace };
    return pace === "jumping" || pace === "behind";
  }

  private runJump(jump: Jump, hasTime: () => boolean): Frame["pace"] {
    let message: string | undefined;
    do message = jump.step();
    while (message === undefined && hasTime());
    if (message === undefined) return "jumping";
    this.jump = undefined;
    this.reportTime(message);
    return "asked";
  }

  /** A click at 1000× would be a hold of minutes, so time runs at its real speed during input. */
  private run(session: Session, elapsedMs: number, hasTime: () => boolean): Frame["pace"] {
    const isByHand = this.held.size > 0 || session.now < this.realUntilUs;
    const factor = isByHand || (this.factor === 0 && session.isBusy) ? 1 : this.factor;
    const untilUs = session.now + Math.round(Math.min(elapsedMs, LONGEST_TICK_MS) * MS * factor);
    while (session.now < untilUs) {
      session.step(untilUs);
      if (session.now < untilUs && !hasTime()) return "behind";
    }
    return factor === this.factor ? "asked" : "by-hand";
  }

  private reportTime(text: string): void {
    this.report({ kind: "notice", about: "time", notice: { tone: "busy", text } });
  }
}
