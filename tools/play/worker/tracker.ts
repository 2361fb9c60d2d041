/** Follows the running policy from state to state, and notices when it starts afresh. */
import { Trace } from "../../abi/trace.js";
import { End } from "../../image/origin.js";
import type { Device } from "../../sim/device.js";
import type { Position } from "../messages.js";

export class Tracker {
  private state?: string;
  private previous?: string;
  /** How many calls policies had had when this one started, until its first state is known. */
  private callsAtStart?: number;

  constructor(private readonly device: Device) {
    device.on("trace", ({ kind }) => {
      if (kind === Trace.PolicyStarted) this.callsAtStart = device.chip.application.policyCalls;
    });
    device.on("signal", (name) => (name === "state" || name === "chip") && this.update());
  }

  get position(): Position {
    const { state, previous } = this;
    return { imageTag: this.device.chip.application.imageTag, state, previous };
  }

  /** Call it often: a policy that starts in the state that it was in changes no signal. */
  update(): void {
    const { signals, chip } = this.device;
    const state = String(signals.state);
    if (signals.chip === "off") {
      this.state = this.previous = this.callsAtStart = undefined;
    } else if (this.callsAtStart !== undefined) {
      const calls = chip.application.policyCalls - this.callsAtStart;
      if (calls === 0) return;
      // After a second call, the state may no longer be the one that the start led to.
      this.previous = calls === 1 ? End.Start : undefined;
      this.state = state;
      this.callsAtStart = undefined;
    } else if (this.state !== undefined && this.state !== state) {
      [this.previous, this.state] = [this.state, state];
    }
  }
}
