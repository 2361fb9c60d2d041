/** Carries out the page's orders, and ties the simulated clock to the real one. */
import type { Firmware } from "../../sim/chip/firmware.js";
import { MS } from "../../text/units.js";
import type { Frame, Order, Report } from "../messages.js";
import { Bench } from "./bench.js";
import { Jump } from "./jump.js";

/** How long one tick may compute. Orders wait meanwhile. */
const BUDGET_MS = 25;
/** Time that a busy or suspended computer has missed is not made up for. */
const LONGEST_TICK_MS = 250;
/** Time stays real for this long after an input, so that its effect can be seen. */
const AFTERGLOW_US = 500 * MS;

export class Player {
  private bench?: Bench;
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

  obey(order: Order): void {
    if (order.kind === "start") {
      this.report({ kind: "started" });
      this.bench = new Bench(order.board, this.firmware, order.build, this.report);
      this.held.clear();
      [this.realUntilUs, this.isHalted, this.shown] = [0, false, {}];
    }
    const { bench } = this;
    if (!bench) return;
    if (order.kind === "swap") return bench.offer(order.build);
    this.jump = order.kind === "jump" ? new Jump(bench, order.goal) : undefined;
    this.tell(this.jump ? "Jumping…" : "");
    switch (order.kind) {
      case "speed":
        this.factor = order.factor;
        this.realUntilUs = 0;
        return;
      case "hold":
        this.held.add(order.input);
        return bench.act({ kind: "press", input: order.input });
      case "act":
        if (order.action.kind === "release") this.held.delete(order.action.input);
        this.realUntilUs = bench.now + AFTERGLOW_US;
        return bench.act(order.action);
      case "record":
        return this.report({ kind: "recording", recording: bench.record(this.isHalted) });
    }
  }

  /** `elapsedMs` of real time have passed. Returns whether it has more to do at once. */
  tick(elapsedMs: number): boolean {
    const { bench } = this;
    if (!bench || this.isHalted) return false;
    const stopAtMs = performance.now() + BUDGET_MS;
    const hasTime = (): boolean => performance.now() < stopAtMs;
    let pace: Frame["pace"] = "asked";
    try {
      pace = this.jump ? this.leap(this.jump, hasTime) : this.run(bench, elapsedMs, hasTime);
    } catch (error) {
      this.isHalted = true;
      this.report({
        kind: "halted",
        reason: error instanceof Error ? error.message : String(error),
      });
    }
    bench.update();
    if (bench.now !== this.shown.nowUs || pace !== this.shown.pace) {
      this.report({ kind: "frame", frame: bench.feed.take(bench.now, pace) });
    }
    this.shown = { nowUs: bench.now, pace };
    return pace === "jumping" || pace === "behind";
  }

  private leap(jump: Jump, hasTime: () => boolean): Frame["pace"] {
    let verdict: string | undefined;
    do verdict = jump.step();
    while (verdict === undefined && hasTime());
    if (verdict === undefined) return "jumping";
    this.jump = undefined;
    this.tell(verdict);
    return "asked";
  }

  /** A click at 1000× would be a hold of minutes, so a hand brings time back to its real speed. */
  private run(bench: Bench, elapsedMs: number, hasTime: () => boolean): Frame["pace"] {
    const isByHand = this.held.size > 0 || bench.now < this.realUntilUs;
    const factor = isByHand || (this.factor === 0 && bench.isBusy) ? 1 : this.factor;
    const untilUs = bench.now + Math.round(Math.min(elapsedMs, LONGEST_TICK_MS) * MS * factor);
    while (bench.now < untilUs) {
      bench.step(untilUs);
      if (bench.now < untilUs && !hasTime()) return "behind";
    }
    return factor === this.factor ? "asked" : "by-hand";
  }

  private tell(text: string): void {
    this.report({ kind: "notice", about: "time", notice: { tone: "busy", text } });
  }
}
