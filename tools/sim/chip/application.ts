/** What the simulator sees of the firmware through its public C API, and its use of the heap. */
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";

const NONE = "none";
const LOOK_AGAIN_US = 1000;

export class Application implements Peripheral {
  state = { earlierCalls: 0, earlierTag: 0, calls: 0, started: false };
  private readonly emergencyStop: Context;
  private readonly activityRecord: Context;
  private readonly vacancy: Alarm;

  constructor(private readonly chip: Chip) {
    Object.assign(chip.state.signals, { policy: NONE, state: NONE, scan_ms: 0 });
    this.emergencyStop = chip.cpu.context(Priority.interrupt, () =>
      chip.firmware.exports.catnap_emergency_stop(),
    );
    this.activityRecord = chip.cpu.context(Priority.interrupt, () =>
      chip.firmware.exports.catnap_record_activity(),
    );
    this.vacancy = chip.world.alarm(() => this.lookForPolicy());
  }

  readonly imports = {
    /** While the firmware is not running, in deep sleep for one, the signals keep their values. */
    sim_published: (policy: number, state: number, scanMs: number, calls: number): void => {
      const { chip } = this;
      this.state.calls = calls >>> 0;
      if (chip.firmware.bytes[policy] === 0) return this.vacancy.after(0);
      this.show(chip.firmware.string(policy), chip.firmware.string(state) || NONE);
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

  /** The tag of the image that was loaded last, in this boot or an earlier one. */
  get imageTag(): number {
    return this.chip.firmware.exports.sim_running_tag() >>> 0 || this.state.earlierTag;
  }

  /** app_main has returned. */
  started(): void {
    this.state.started = true;
    this.vacancy.after(0);
  }

  emergency(): void {
    this.emergencyStop.raise();
  }

  activity(): void {
    this.activityRecord.raise();
  }

  halt(): void {
    const { policyCalls, imageTag } = this;
    this.state = { earlierCalls: policyCalls, earlierTag: imageTag, calls: 0, started: false };
    this.vacancy.clear();
  }

  private show(policy: string, state: string): void {
    this.chip.meter.enterPolicyState(state);
    this.chip.signal("policy", policy);
    this.chip.signal("state", state);
  }

  /** The gap between one policy and the next is not shown: only a CPU that idles with none. */
  private lookForPolicy(): void {
    const { cpu, firmware } = this.chip;
    if (firmware.bytes[firmware.exports.catnap_policy_name()] !== 0) return;
    if (cpu.priority !== Priority.idle) return this.vacancy.after(LOOK_AGAIN_US);
    this.show(NONE, NONE);
    this.chip.signal("scan_ms", firmware.exports.catnap_scan_interval_ms());
  }
}
