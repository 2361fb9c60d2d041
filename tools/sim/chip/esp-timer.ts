/** esp_timer (components/esp_timer/src/esp_timer.c): it starts again from 0 at every boot. */
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_OK,
  type Peripheral,
} from "./peripheral.js";

interface Timer {
  callback: number;
  argument: number;
  /** On the world's clock; Infinity while stopped. */
  dueAt: number;
  period: number;
}

/** esp_timer_impl_get_min_period_us(). */
const MIN_PERIOD_US = 50;

/** Code takes no time here, so a loop that waits for the clock would never end. */
const MAX_READS_AT_ONCE = 1_000_000;

export class EspTimer implements Peripheral {
  /** `zeroAt` is the world's time at which this boot's clock read 0. */
  state = { zeroAt: 0, timers: [] as Timer[] };
  private readonly task: Context;
  private lastReadAt = 0;
  private readsAtOnce = 0;

  constructor(private readonly chip: Chip) {
    this.task = chip.cpu.context(Priority.timer, () => this.runNext());
  }

  get uptime(): number {
    return this.chip.agenda.now - this.state.zeroAt;
  }

  /** The glue passes times as doubles, which cost less than bigints. */
  readonly imports = {
    esp_timer_get_time: (): number => this.read(),
    esp_timer_create: (args: number, out: number): number => {
      const { firmware } = this.chip;
      const callback = firmware.u32(args);
      if (callback === 0 || out === 0) {
        return this.chip.reject(ESP_ERR_INVALID_ARG, "esp_timer_create", "a NULL argument");
      }
      if (firmware.bytes[args + 16] !== 0) {
        this.chip.system.abort("esp_timer_create: skip_unhandled_events is not modelled");
      }
      const timer = { callback, argument: firmware.u32(args + 4), dueAt: Infinity, period: 0 };
      firmware.setU32(out, this.state.timers.push(timer));
      return ESP_OK;
    },
    esp_timer_start_once: (handle: number, delay: number): number => this.start(handle, delay, 0),
    esp_timer_start_periodic: (handle: number, period: number): number =>
      this.start(handle, Math.max(period, MIN_PERIOD_US), Math.max(period, MIN_PERIOD_US)),
    /** A timer may fire just before it is stopped, so that error is an answer and no breach. */
    esp_timer_stop: (handle: number): number => {
      const timer = this.find(handle);
      if (timer === undefined) return ESP_ERR_INVALID_ARG;
      if (timer.dueAt === Infinity) return ESP_ERR_INVALID_STATE;
      timer.dueAt = Infinity;
      this.arm();
      return ESP_OK;
    },
    esp_timer_is_active: (handle: number): number =>
      (this.find(handle)?.dueAt ?? Infinity) === Infinity ? 0 : 1,
  };

  halt(): void {
    this.state.timers = [];
  }

  private read(): number {
    const { now } = this.chip.agenda;
    if (now !== this.lastReadAt) {
      this.lastReadAt = now;
      this.readsAtOnce = 0;
    } else if (++this.readsAtOnce > MAX_READS_AT_ONCE) {
      this.chip.system.fail("task-watchdog", "a loop reads the clock without end");
      this.chip.cpu.unwind();
    }
    return now - this.state.zeroAt;
  }

  private find(handle: number): Timer | undefined {
    const timer = this.state.timers[handle - 1] as Timer | undefined;
    if (timer === undefined) this.chip.reject(0, "esp_timer", "there is no such timer");
    return timer;
  }

  private start(handle: number, delay: number, period: number): number {
    const timer = this.find(handle);
    if (timer === undefined) return ESP_ERR_INVALID_ARG;
    if (timer.dueAt !== Infinity) {
      return this.chip.reject(ESP_ERR_INVALID_STATE, "esp_timer_start", "it is already running");
    }
    timer.dueAt = this.chip.agenda.now + delay;
    timer.period = period;
    if (timer.dueAt < this.task.dueAt) this.arm();
    return ESP_OK;
  }

  private soonest(): Timer {
    const { timers } = this.state;
    let soonest = timers[0];
    for (let i = 1; i < timers.length; i++) {
      if (timers[i].dueAt < soonest.dueAt) soonest = timers[i];
    }
    return soonest;
  }

  private arm(): void {
    this.task.at(this.soonest().dueAt);
  }

  /** A periodic timer makes up for the periods that it missed. */
  private runNext(): void {
    const timer = this.soonest();
    if (timer.dueAt > this.chip.agenda.now) return this.arm();
    timer.dueAt = timer.period > 0 ? timer.dueAt + timer.period : Infinity;
    this.arm();
    this.chip.firmware.function(timer.callback)(timer.argument);
  }
}
