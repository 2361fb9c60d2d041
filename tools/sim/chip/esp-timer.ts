/** esp_timer's clock, which starts again at every boot, and its task. The timers are in esp_timer.c. */
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";
import { CLOCK_READS, NEXT_TIMER, NOW } from "./shared.js";

export class EspTimer implements Peripheral {
  /** `zeroAt` is the world's time at which this boot's clock read 0. */
  state = { zeroAt: 0, setFor: Infinity };
  private readonly task: Context;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
  ) {
    this.task = cpu.context(Priority.timer, () => {
      this.state.setFor = Infinity;
      core.firmware.exports.sim_run_timer();
    });
    cpu.onEnterFirmware = () => this.shareTime();
    cpu.onLeaveFirmware = () => this.scheduleTask();
  }

  readonly imports = {
    sim_clock_polled: (): void =>
      this.cpu.abort("a loop reads the clock without end", "task-watchdog"),
  };

  get uptime(): number {
    return this.core.agenda.now - this.state.zeroAt;
  }

  halt(): void {
    this.state.setFor = Infinity;
  }

  private shareTime(): void {
    const { times, words } = this.core.firmware.shared;
    times[NOW] = this.uptime;
    words[CLOCK_READS] = 0;
  }

  /** The firmware has run, and may have started or stopped a timer. */
  private scheduleTask(): void {
    const { state } = this;
    const next = this.core.firmware.shared.times[NEXT_TIMER];
    if (next === state.setFor) return;
    state.setFor = next;
    this.task.at(state.zeroAt + next);
  }
}
