/** esp_timer's clock, which starts again at every boot, and its task. The timers are in esp_timer.c. */
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";
import { NEXT_TIMER } from "./shared.js";

export class EspTimer implements Peripheral {
  /** `zeroAt` is the world's time at which this boot's clock read 0. */
  state = { zeroAt: 0, setFor: Infinity };
  private readonly task: Context;

  constructor(private readonly chip: Chip) {
    this.task = chip.cpu.context(Priority.timer, () => {
      this.state.setFor = Infinity;
      chip.firmware.exports.sim_run_timer();
    });
  }

  readonly imports = {
    sim_clock_polled: (): void => {
      this.chip.system.fail("task-watchdog", "a loop reads the clock without end");
      this.chip.cpu.unwind();
    },
  };

  get uptime(): number {
    return this.chip.agenda.now - this.state.zeroAt;
  }

  /** The firmware has run, and may have started or stopped a timer. */
  follow(): void {
    const { state } = this;
    const next = this.chip.firmware.shared.times[NEXT_TIMER];
    if (next === state.setFor) return;
    state.setFor = next;
    this.task.at(state.zeroAt + next);
  }

  halt(): void {
    this.state.setFor = Infinity;
  }
}
