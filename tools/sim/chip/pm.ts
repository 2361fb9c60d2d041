/** Clock scaling and automatic light sleep (components/esp_pm/pm_impl.c), and what the CPU draws. */
import type { Mhz } from "../../chips/chip.js";
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import { Priority, type Cpu } from "./cpu.js";
import { LockType, type Locks } from "./locks.js";
import { EspError, type Listeners, type Peripheral, reject } from "./peripheral.js";
import type { System } from "./system.js";
import { Source, type WakeSources } from "./wake-sources.js";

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
    /** The level of a wake pin is all that keeps the chip awake. */
    keptAwakeByPin: false,
    asleep: false,
    asleepSince: 0,
    /** Sums over the light sleeps that have ended: their length, and their entry and exit time. */
    totalUs: 0,
    transitionUs: 0,
  };
  /** The firmware has set the clocks. */
  readonly onConfigure: Listeners = [];
  /** `state.idleMa` has changed. */
  readonly onClockChange: Listeners = [];
  /** Light sleep begins: first the wake sources are prepared, and then the clocks stop. */
  readonly beforeLightSleep: Listeners = [];
  readonly onLightSleep: Listeners = [];
  /** Light sleep has ended. */
  readonly onWake: Listeners<[cause: Source]> = [];
  /** Whether a pin that ends light sleep is at its level now. The pin interrupts supply this. */
  isWakePinActive = (): boolean => false;
  private readonly overheadUs: number;
  private readonly pinWake: Alarm;
  private readonly chipPart: number;
  private readonly cpuPart: number;
  private readonly boardPart: number;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly system: System,
    private readonly locks: Locks,
    private readonly wakeSources: WakeSources,
  ) {
    this.overheadUs = core.facts.lightSleepOverheadUs;
    this.chipPart = core.meter.part("chip asleep");
    this.cpuPart = core.meter.part("cpu");
    this.boardPart = core.meter.part("board");
    this.pinWake = core.world.alarm(() => {
      this.wake(Source.Gpio);
      cpu.requestDispatch();
    });
    cpu.onWake = () => this.wake();
    cpu.onSpin = (duration) => this.busy(duration);
    cpu.onRan = (runs) => this.busy((runs * CYCLES_PER_RUN) / this.state.maxMhz);
    cpu.onIdle = () => this.sleepIfAllowed();
    system.onStart.push(() => this.meterBoard());
    system.onPowerChange.push(() => this.meterBoard());
    locks.onChange.push(() => this.rescale());
  }

  readonly imports = {
    esp_pm_configure: (config: number): void => {
      const { wakeSources } = this;
      const { firmware, facts } = this.core;
      const [max, min] = firmware.fields(config, 2);
      if (!(max in IDLE && min in IDLE) || max > facts.fastestMhz || min > max) {
        reject(EspError.InvalidArg, `${min} to ${max} MHz`);
      }
      const lightSleep = firmware.bytes[config + 8] !== 0;
      // Turning light sleep on arms the timer source at once, for no time.
      if (lightSleep || this.state.lightSleep) wakeSources.state.timerUs = lightSleep ? 0 : null;
      Object.assign(this.state, { maxMhz: max, minMhz: min, lightSleep });
      this.rescale();
      for (const listener of this.onConfigure) listener();
    },
  };

  /** The time spent entering and leaving light sleep. */
  get transitionUs(): number {
    return this.state.transitionUs + Math.min(this.asleepForUs, this.overheadUs);
  }

  /** The time spent in light sleep, without entering and leaving it. */
  get lightSleepUs(): number {
    return this.state.totalUs + this.asleepForUs - this.transitionUs;
  }

  /** Make locks in a peripheral's constructor. Taking one ends light sleep. */
  lock(name: string, type: LockType): Lock {
    const { locks, cpu } = this;
    const place = locks.addDriver(name, type);
    return {
      set: (held) => {
        if (!locks.setDriver(place, held)) return;
        this.wake();
        if (cpu.priority === Priority.idle) cpu.requestDispatch();
      },
    };
  }

  /** Charges for time that the CPU spends running. */
  busy(duration: number): void {
    this.core.meter.add(this.cpuPart, this.state.busyMa, duration);
  }

  /** Charges for a busy CPU during time that counts as sleep. */
  transition(duration: number): void {
    this.core.meter.add(this.cpuPart, this.state.idleMa + this.state.busyMa, duration);
  }

  private sleepIfAllowed(): void {
    const { state, core } = this;
    if (state.asleep) return;
    state.keptAwakeByPin = false;
    if (!state.lightSleep) return core.meter.awakeFor("light sleep is off");
    const { holders } = this.locks.state;
    if (holders !== "") return core.meter.awakeFor(holders);
    const gap = this.cpu.nextDueAt - core.now;
    if (gap < MIN_IDLE_US) return core.meter.awakeFor("timers too close together");
    // The GPIO source is in RTC_SLEEP_REJECT_MASK.
    state.keptAwakeByPin = this.isWakePinActive();
    if (state.keptAwakeByPin) return core.meter.awakeFor("a wake pin is active");

    state.asleep = true;
    state.asleepSince = core.now;
    core.meter.awakeFor(null);
    this.transition(this.overheadUs);
    this.meterChip();
    // Automatic light sleep arms the timer source, and leaves it armed.
    this.wakeSources.state.timerUs = Math.min(gap - this.overheadUs, 2 ** 32 * 1000);
    for (const listener of this.beforeLightSleep) listener();
    for (const listener of this.onLightSleep) listener();
  }

  /** A pin ends light sleep, and the CPU runs a little later. Timers end it early to be on time. */
  wakeByPin(): void {
    if (this.pinWake.dueAt === Infinity) this.pinWake.after(this.overheadUs);
  }

  private wake(cause: Source = Source.Timer): void {
    if (!this.state.asleep) return;
    this.endSleep();
    this.core.meter.awakeFor("work");
    this.meterChip();
    for (const listener of this.onWake) listener(cause);
  }

  halt(): void {
    this.endSleep();
    const clocks = { maxMhz: DEFAULT_MHZ, minMhz: DEFAULT_MHZ };
    Object.assign(this.state, clocks, { lightSleep: false, keptAwakeByPin: false });
  }

  /** The chip's phase has changed: tells the meter what it and the bare board draw now. */
  private meterBoard(): void {
    const { system } = this;
    const { meter, currents } = this.core;
    meter.set(this.boardPart, system.state.phase === "off" ? 0 : currents.board);
    this.rescale();
  }

  /** A ready task runs at the highest clock, and an idle CPU at the lowest that the locks allow. */
  private rescale(): void {
    const { state, locks } = this;
    const { currents } = this.core;
    const before = state.idleMa;
    let mhz = locks.holds(LockType.CpuMax) ? state.maxMhz : state.minMhz;
    if (locks.holds(LockType.ApbMax) && mhz < 80 && state.maxMhz >= 80) mhz = 80;
    state.idleMa = currents[IDLE[mhz]];
    state.busyMa = currents[BUSY[state.maxMhz]] - state.idleMa;
    this.meterChip();
    if (state.idleMa !== before) for (const listener of this.onClockChange) listener();
  }

  private get asleepForUs(): number {
    return this.state.asleep ? this.core.now - this.state.asleepSince : 0;
  }

  private meterChip(): void {
    const { system } = this;
    const { meter, currents } = this.core;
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
