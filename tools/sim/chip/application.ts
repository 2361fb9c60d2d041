/** What the simulator sees of the firmware through its public C API, and its use of the heap. */
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";

export class Application implements Peripheral {
  state = { earlierCalls: 0, calls: 0, started: false };
  private readonly emergencyStop: Context;

  constructor(private readonly chip: Chip) {
    Object.assign(chip.state.signals, { policy: "none", state: "none", scan_ms: 0 });
    this.emergencyStop = chip.cpu.context(Priority.interrupt, () =>
      chip.firmware.exports.catnap_emergency_stop(),
    );
  }

  readonly imports = {
    /** While no policy runs, in deep sleep for one, the signals keep their last values. */
    sim_published: (policy: number, state: number, scanMs: number, calls: number): void => {
      const { chip } = this;
      this.state.calls = calls >>> 0;
      if (chip.firmware.bytes[policy] === 0) return;
      const stateName = chip.firmware.string(state) || "none";
      chip.meter.enter(stateName);
      chip.signal("policy", chip.firmware.string(policy));
      chip.signal("state", stateName);
      chip.signal("scan_ms", scanMs >>> 0);
    },
    /** The glue does not report what wasm3 takes while it loads a policy. */
    sim_allocated: (size: number): void => {
      if (this.state.started) this.chip.violate("allocation", `${size} bytes after start-up`);
    },
  };

  get policyCalls(): number {
    return this.state.earlierCalls + this.state.calls;
  }

  /** app_main has returned. */
  started(): void {
    this.state.started = true;
  }

  emergency(): void {
    this.emergencyStop.raise();
  }

  halt(): void {
    this.state = { earlierCalls: this.policyCalls, calls: 0, started: false };
  }
}
