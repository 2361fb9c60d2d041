/** Takes the clock to the policy's next deadline, or on until its state changes. */
import { Inspector } from "../../check/inspect.js";
import { DAY, formatDuration, MS } from "../../text/units.js";
import type { Goal } from "../messages.js";
import type { Session } from "./session.js";

const FURTHEST_US = 2 * DAY;
/** Time for what a deadline causes to reach the pads. */
const OUTPUT_DELAY_US = 10 * MS;
/** Time for an input that has just come to reach the policy, and start a timer. */
const INPUT_DELAY_US = 500 * MS;

export class Jump {
  private readonly fromUs: number;
  private readonly before: string;
  private untilUs = Infinity;

  constructor(
    private readonly session: Session,
    private readonly goal: Goal,
  ) {
    this.fromUs = session.now;
    this.before = this.stateKey();
  }

  /** Goes a short way. Once the jump is over, it returns what there is to say of it. */
  step(): string | undefined {
    const { session } = this;
    const goneUs = Math.round((session.now - this.fromUs) / MS) * MS;
    if (session.now >= this.untilUs || this.stateKey() !== this.before)
      return `Skipped ${formatDuration(goneUs)}.`;
    if (goneUs >= FURTHEST_US) return `The state has not changed in ${formatDuration(goneUs)}.`;
    const { deadlineUs, isPending } = this.ahead();
    if (this.goal === "deadline")
      this.untilUs = Math.min(this.untilUs, deadlineUs + OUTPUT_DELAY_US);
    if (Math.min(deadlineUs, this.untilUs) === Infinity && !isPending)
      return "Nothing is due: it waits for you.";
    session.step(Math.min(this.untilUs, this.fromUs + FURTHEST_US));
    return undefined;
  }

  private stateKey(): string {
    const { chip, boots, state } = this.session.simulation.signals;
    return `${chip} ${boots} ${state}`;
  }

  /** `isPending` if something other than a timer of the policy's is still to come. */
  private ahead(): { deadlineUs: number; isPending: boolean } {
    const { device, world, busy } = this.session.simulation;
    if (device.chip.system.state.phase !== "running") {
      return { deadlineUs: Infinity, isPending: world.agenda.nextAt !== Infinity };
    }
    const policy = new Inspector(device.chip);
    policy.refresh();
    const isPending =
      policy.isSleepRequested || busy || this.session.now < this.fromUs + INPUT_DELAY_US;
    return { deadlineUs: Math.min(...policy.timersUs), isPending };
  }
}
