/** What the simulator sees of the firmware through its public C API, and its use of the heap. */
import { Cell, FIXED_VALUES, LIMITS } from "../../abi/constants.js";
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";
import type { System } from "./system.js";

const NONE = "none";
const RECHECK_US = 1000;

export class Application implements Peripheral {
  state = { earlierCalls: 0, earlierTag: 0, calls: 0, started: false };
  /** Interrupts in which the application makes these calls. */
  readonly emergencyStop: Context;
  readonly activityRecord: Context;
  private readonly shownValues = new Set<string>();
  private readonly noPolicyCheck: Alarm;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    system: System,
  ) {
    Object.assign(core.state.signals, { policy: NONE, state: NONE });
    this.emergencyStop = cpu.context(Priority.interrupt, () =>
      core.firmware.exports.catnap_emergency_stop(),
    );
    this.activityRecord = cpu.context(Priority.interrupt, () =>
      core.firmware.exports.catnap_record_activity(),
    );
    this.noPolicyCheck = core.world.alarm(() => this.checkForNoPolicy());
    system.afterMain.push(() => {
      this.state.started = true;
      this.noPolicyCheck.after(0);
    });
  }

  readonly imports = {
    /** The signals keep their values while the firmware is stopped, as in deep sleep. */
    sim_published: (policy: number, state: number, calls: number): void => {
      const { core } = this;
      this.state.calls = calls >>> 0;
      if (core.firmware.bytes[policy] === 0) return this.noPolicyCheck.after(0);
      this.publish(core.firmware.string(policy), core.firmware.string(state) || NONE);
    },
    /** The glue does not report what wasm3 takes while it loads a policy. */
    sim_allocated: (size: number): void => {
      if (this.state.started) this.core.violate("allocation", `${size} bytes after start-up`);
    },
  };

  get policyCalls(): number {
    return this.state.earlierCalls + this.state.calls;
  }

  /** The tag of the image that was loaded last, in this boot or an earlier one. */
  get imageTag(): number {
    return this.core.firmware.exports.sim_running_tag() >>> 0 || this.state.earlierTag;
  }

  showValue(name: string): void {
    if (this.shownValues.has(name)) return;
    this.shownValues.add(name);
    this.core.signal(name, 0);
  }

  halt(): void {
    const { policyCalls, imageTag } = this;
    this.state = { earlierCalls: policyCalls, earlierTag: imageTag, calls: 0, started: false };
    this.noPolicyCheck.clear();
  }

  private publish(policy: string, state: string): void {
    this.core.meter.enterPolicyState(state);
    this.core.signal("policy", policy);
    this.core.signal("state", state);
    for (const name of this.shownValues) this.core.signal(name, this.readValue(name));
  }

  private readValue(name: string): number {
    const { firmware } = this.core;
    let cell: number | undefined = FIXED_VALUES.get(name);
    for (let i = 0; cell === undefined && i < LIMITS.values; i++)
      if (firmware.string(firmware.exports.sim_value_name(i)) === name) cell = Cell.Named + i;
    return cell === undefined ? 0 : firmware.exports.sim_cell(cell) >>> 0;
  }

  /** The signals say "none" only once the CPU idles without a policy, and not during a swap. */
  private checkForNoPolicy(): void {
    const { cpu } = this;
    const { firmware } = this.core;
    if (firmware.bytes[firmware.exports.catnap_policy_name()] !== 0) return;
    if (cpu.priority !== Priority.idle) return this.noPolicyCheck.after(RECHECK_US);
    this.publish(NONE, NONE);
  }
}
