/** Takes the clock to the policy's next deadline, or on until its state changes. */
import { Inspector } from "../../check/inspect.js";
import { DAY, formatDuration, MS } from "../../text/units.js";
import type { Goal } from "../messages.js";
import type { Bench } from "./bench.js";

const FURTHEST_US = 2 * DAY;
/** Time for what a deadline causes to reach the pads. */
const SETTLE_US = 10 * MS;
/** Time for an input that has just come to reach the policy, and start a timer. */
const PATIENCE_US = 500 * MS;

export class Jump {
  private readonly fromUs: number;
  private readonly before: string;
  private untilUs = Infinity;

  constructor(
    private readonly bench: Bench,
    private readonly goal: Goal,
  ) {
    this.fromUs = bench.now;
    this.before = this.standing();
  }

  /** Goes a short way. Once the jump is over, it returns what there is to say of it. */
  step(): string | undefined {
    const { bench } = this;
    const goneUs = Math.round((bench.now - this.fromUs) / MS) * MS;
    if (bench.now >= this.untilUs || this.standing() !== this.before)
      return `Skipped ${formatDuration(goneUs)}.`;
    if (goneUs >= FURTHEST_US) return `The state has not changed in ${formatDuration(goneUs)}.`;
    const { deadlineUs, isPending } = this.ahead();
    if (this.goal === "deadline") this.untilUs = Math.min(this.untilUs, deadlineUs + SETTLE_US);
    if (Math.min(deadlineUs, this.untilUs) === Infinity && !isPending)
      return "Nothing is due: it waits for you.";
    bench.step(Math.min(this.untilUs, this.fromUs + FURTHEST_US));
    return undefined;
  }

  private standing(): string {
    const { chip, boots, state } = this.bench.simulation.signals;
    return `${chip} ${boots} ${state}`;
  }

  /** `isPending` if something other than a timer of the policy's is still to come. */
  private ahead(): { deadlineUs: number; isPending: boolean } {
    const { device, world, busy } = this.bench.simulation;
    if (device.chip.system.state.phase !== "running") {
      return { deadlineUs: Infinity, isPending: world.agenda.nextAt !== Infinity };
    }
    const policy = new Inspector(device.chip);
    policy.look();
    const isPending = policy.isSleepRequested || busy || this.bench.now < this.fromUs + PATIENCE_US;
    return { deadlineUs: Math.min(...policy.timersUs), isPending };
  }
}
