/** Reads the running policy out of the firmware, through host-c/sim/src/inspect.c. */
import { Cell, CELL_COUNT, LIMITS, type RadioMode } from "../abi/constants.js";
import type { Chip } from "../sim/chip/chip.js";

/** Words of the C's `view`, after its timers. */
enum Field {
  TimerCount,
  Loaded,
  SleepRequested,
  LightSleep,
  Memory,
  GlobalCount,
  Cells,
  Globals = Cells + CELL_COUNT,
}

export class Inspector {
  /** When each of the policy's timers is due, on the world's clock; Infinity while it is stopped. */
  readonly timersUs: number[] = [];
  /** What outlives deep sleep. */
  readonly rtcWords: Int32Array;
  private readonly fillView: () => number;
  private readonly postpones: () => number;
  private readonly timers: Float64Array;
  private readonly fields: Int32Array;

  constructor(private readonly chip: Chip) {
    const { firmware } = chip;
    this.fillView = firmware.exports.inspect_policy as () => number;
    this.postpones = firmware.exports.inspect_sleep_postponed as () => number;
    const address = this.fillView();
    this.timers = new Float64Array(firmware.bytes.buffer, address, LIMITS.timers);
    this.fields = firmware.words.subarray((address + this.timers.byteLength) >> 2);
    const layout = firmware.exports.sim_layout();
    this.rtcWords = firmware.words.subarray(
      firmware.u32(layout) >> 2,
      (firmware.u32(layout + 4) + 3) >> 2,
    );
  }

  /** Brings everything below up to date. */
  refresh(): void {
    this.fillView();
    const { zeroAt } = this.chip.timer.state;
    const count = this.fields[Field.TimerCount];
    if (this.timersUs.length > count) this.timersUs.length = count;
    for (let i = 0; i < count; i++)
      this.timersUs[i] = this.timers[i] < 0 ? Infinity : zeroAt + this.timers[i];
  }

  /** The host is waiting for a USB host, and would put deep sleep off. Always up to date. */
  get isSleepPostponed(): boolean {
    return this.postpones() !== 0;
  }

  get hasTimers(): boolean {
    return this.timersUs.some((atUs) => atUs !== Infinity);
  }

  /** The cells that the policy publishes, and what it keeps, in a form that can be compared. */
  get shared(): string {
    const cells = this.fields.subarray(Field.Cells + Cell.State, Field.Globals);
    return `${cells.join()},${this.rtcWords.join()}`;
  }

  get isLoaded(): boolean {
    return this.fields[Field.Loaded] !== 0;
  }

  get isSleepRequested(): boolean {
    return this.fields[Field.SleepRequested] !== 0;
  }

  get allowsLightSleep(): boolean {
    return this.fields[Field.LightSleep] !== 0;
  }

  get radioMode(): RadioMode {
    return this.fields[Field.Cells + Cell.Radio];
  }

  get activity(): number {
    return this.fields[Field.Cells + Cell.Activity];
  }

  /** Every cell but the timestamp, then the globals. */
  get variables(): Int32Array {
    return this.fields.subarray(Field.Cells + 1, Field.Globals + this.fields[Field.GlobalCount]);
  }

  memory(bytes: number): Int32Array {
    const start = this.fields[Field.Memory] >> 2;
    return this.chip.firmware.words.subarray(start, start + ((bytes + 3) >> 2));
  }
}
