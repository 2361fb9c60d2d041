/** Clock scaling and automatic light sleep (components/esp_pm/pm_impl.c), and what the CPU draws. */
import type { Mhz } from "../../chips/chip.js";
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { Priority } from "./cpu.js";
import { LockType } from "./locks.js";
import { ESP_ERR_INVALID_ARG, ESP_OK, type Peripheral } from "./peripheral.js";
import { Source } from "./wake-sources.js";

/** A driver's lock. */
export interface Lock {
  set(held: boolean): void;
}

const IDLE = { 40: "idle_40", 80: "idle_80", 160: "idle_160", 240: "idle_240" } as const;
const BUSY = { 40: "busy_40", 80: "busy_80", 160: "busy_160", 240: "busy_240" } as const;
/** CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ. */
const DEFAULT_MHZ = 160 as Mhz;
/** CONFIG_FREERTOS_IDLE_TIME_BEFORE_SLEEP ticks of 1 ms (vApplicationSleep). */
const MIN_IDLE_US = 3000;
/** An estimate of one interrupt or task step, with its context switch. */
const CYCLES_PER_RUN = 3000;

export class Pm implements Peripheral {
  state = {
    maxMhz: DEFAULT_MHZ,
    minMhz: DEFAULT_MHZ,
    lightSleep: false,
    /** What an idle CPU draws, and a busy one above that. */
    idleMa: 0,
    busyMa: 0,
    /** Only the level of a wake pin keeps the chip up. */
    upForPin: false,
    asleep: false,
    asleepSince: 0,
    /** Of the light sleeps that are over: in all, and entering and leaving. */
    totalUs: 0,
    transitionUs: 0,
  };
  private readonly overheadUs: number;
  private readonly pinWake: Alarm;
  private readonly clockWatchers: (() => void)[] = [];
  private readonly chipPart: number;
  private readonly cpuPart: number;
  private readonly boardPart: number;

  constructor(private readonly chip: Chip) {
    this.overheadUs = chip.facts.lightSleepOverheadUs;
    this.chipPart = chip.meter.part("chip asleep");
    this.cpuPart = chip.meter.part("cpu");
    this.boardPart = chip.meter.part("board");
    this.pinWake = chip.world.alarm(() => {
      this.wake(Source.Gpio);
      chip.cpu.kick();
    });
  }

  readonly imports = {
    esp_pm_configure: (config: number): number => {
      const { firmware, facts, wakeSources } = this.chip;
      const [max, min] = [firmware.u32(config), firmware.u32(config + 4)];
      if (!(max in IDLE && min in IDLE) || max > facts.fastestMhz || min > max) {
        return this.chip.reject(ESP_ERR_INVALID_ARG, "esp_pm_configure", `${min} to ${max} MHz`);
      }
      const lightSleep = firmware.bytes[config + 8] !== 0;
      // Turning light sleep on arms the timer source at once, for no time.
      if (lightSleep || this.state.lightSleep) wakeSources.state.timerUs = lightSleep ? 0 : null;
      Object.assign(this.state, { maxMhz: max, minMhz: min, lightSleep });
      this.rescale();
      this.chip.ledc.checkClock();
      return ESP_OK;
    },
  };

  /** The time spent entering and leaving light sleep. */
  get transitionUs(): number {
    return this.state.transitionUs + Math.min(this.asleepForUs, this.overheadUs);
  }

  /** The rest of it. */
  get lightSleepUs(): number {
    return this.state.totalUs + this.asleepForUs - this.transitionUs;
  }

  /** Make locks in a peripheral's constructor. Taking one ends light sleep. */
  lock(name: string, type: LockType): Lock {
    const { locks, cpu } = this.chip;
    const place = locks.addDriver(name, type);
    return {
      set: (held) => {
        if (!locks.setDriver(place, held)) return;
        this.wake();
        if (cpu.priority === Priority.idle) cpu.kick();
      },
    };
  }

  /** `watcher` hears when `idleMa()` has changed. */
  watchClock(watcher: () => void): void {
    this.clockWatchers.push(watcher);
  }

  idleMa(): number {
    return this.state.idleMa;
  }

  /** Charges for time that the CPU spends running. */
  busy(duration: number): void {
    this.chip.meter.add(this.cpuPart, this.state.busyMa, duration);
  }

  /** Charges for a busy CPU during time that counts as sleep. */
  transition(duration: number): void {
    this.chip.meter.add(this.cpuPart, this.state.idleMa + this.state.busyMa, duration);
  }

  ran(runs: number): void {
    this.busy((runs * CYCLES_PER_RUN) / this.state.maxMhz);
  }

  /** No task is ready. */
  idle(): void {
    const { state, chip } = this;
    chip.watchdog.idle();
    if (state.asleep) return;
    state.upForPin = false;
    if (!state.lightSleep) return chip.meter.awakeFor("light sleep is off");
    const { holders } = chip.locks.state;
    if (holders !== "") return chip.meter.awakeFor(holders);
    const gap = chip.cpu.nextDueAt - chip.now;
    if (gap < MIN_IDLE_US) return chip.meter.awakeFor("timers too close together");
    // The GPIO source is in RTC_SLEEP_REJECT_MASK.
    state.upForPin = chip.interrupts.wakeLevelPresent();
    if (state.upForPin) return chip.meter.awakeFor("a wake pin is active");

    state.asleep = true;
    state.asleepSince = chip.now;
    chip.meter.awakeFor(null);
    this.transition(this.overheadUs);
    this.drawChip();
    chip.sleep.enterLight(gap - this.overheadUs);
  }

  /** A pin ends light sleep, and the CPU runs a little later. Timers end it early to be on time. */
  wakeByPin(): void {
    if (this.pinWake.dueAt === Infinity) this.pinWake.after(this.overheadUs);
  }

  wake(cause: Source = Source.Timer): void {
    if (!this.state.asleep) return;
    this.endSleep();
    this.chip.meter.awakeFor("work");
    this.drawChip();
    this.chip.sleep.leaveLight(cause);
  }

  halt(): void {
    this.endSleep();
    const clocks = { maxMhz: DEFAULT_MHZ, minMhz: DEFAULT_MHZ };
    Object.assign(this.state, clocks, { lightSleep: false, upForPin: false });
  }

  /** The chip's phase has changed: tells the meter what it and the bare board draw now. */
  draw(): void {
    const { meter, currents, system } = this.chip;
    meter.set(this.boardPart, system.state.phase === "off" ? 0 : currents.board);
    this.rescale();
  }

  /** A ready task runs at the highest clock, and an idle CPU at the lowest that the locks allow. */
  rescale(): void {
    const { state } = this;
    const { locks, currents } = this.chip;
    const before = state.idleMa;
    let mhz = locks.holds(LockType.CpuMax) ? state.maxMhz : state.minMhz;
    if (locks.holds(LockType.ApbMax) && mhz < 80 && state.maxMhz >= 80) mhz = 80;
    state.idleMa = currents[IDLE[mhz]];
    state.busyMa = currents[BUSY[state.maxMhz]] - state.idleMa;
    this.drawChip();
    if (state.idleMa !== before) for (const watcher of this.clockWatchers) watcher();
  }

  private get asleepForUs(): number {
    return this.state.asleep ? this.chip.now - this.state.asleepSince : 0;
  }

  private drawChip(): void {
    const { meter, currents, system } = this.chip;
    const { phase } = system.state;
    const { asleep, idleMa } = this.state;
    // The bootloader runs at 80 MHz (bootloader_clock_init.c).
    const cpuMa = phase === "booting" ? currents.busy_80 : phase === "running" ? idleMa : 0;
    const deepMa = phase === "deep-sleep" ? currents.deep_sleep : 0;
    meter.set(this.cpuPart, asleep ? 0 : cpuMa);
    meter.set(this.chipPart, asleep ? currents.light_sleep + currents.psram : deepMa);
  }

  private endSleep(): void {
    this.state.transitionUs = this.transitionUs;
    this.state.totalUs += this.asleepForUs;
    this.state.asleep = false;
    this.pinWake.clear();
  }
}
