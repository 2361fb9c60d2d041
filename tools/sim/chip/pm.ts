/** Locks, clock scaling and automatic light sleep (components/esp_pm/pm_impl.c, pm_locks.c). */
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { Priority } from "./cpu.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_OK,
  type Peripheral,
} from "./peripheral.js";

export enum LockType {
  CpuMax = 0,
  ApbMax = 1,
  NoLightSleep = 2,
}

/** A driver's lock. Any that is held keeps light sleep off. */
export interface Lock {
  set(held: boolean): void;
}

type Mhz = 40 | 80 | 160 | 240;

/** CONFIG_FREERTOS_IDLE_TIME_BEFORE_SLEEP ticks of 1 ms (vApplicationSleep). */
export const MIN_IDLE_US = 3000;
/** Entering and leaving light sleep (sleep_modes.c, DEFAULT_SLEEP_OUT_OVERHEAD_US and others). */
const OVERHEAD_US = { esp32s3: 500, esp32c6: 400 };
/** An estimate of one interrupt or task step, with its context switch. */
const CYCLES_PER_RUN = 3000;

export class Pm implements Peripheral {
  state = {
    maxMhz: 160 as Mhz,
    minMhz: 160 as Mhz,
    lightSleep: false,
    locks: [] as { name: string; type: LockType; count: number }[],
    /** Who holds locks, as reports name them; "" for nobody. */
    holders: "",
    /** What a busy CPU draws above an idle one. */
    busyMa: 0,
    asleep: false,
    asleepSince: 0,
    asleepUs: 0,
  };
  private driverLocks = 0;
  private readonly overheadUs: number;
  private readonly pinWake: Alarm;
  private readonly chipPart: number;
  private readonly cpuPart: number;
  private readonly boardPart: number;

  constructor(private readonly chip: Chip) {
    this.overheadUs = OVERHEAD_US[chip.board.chip];
    this.chipPart = chip.meter.part("chip asleep");
    this.cpuPart = chip.meter.part("cpu");
    this.boardPart = chip.meter.part("board");
    this.pinWake = chip.world.alarm(() => {
      this.wake();
      chip.cpu.kick();
    });
  }

  readonly imports = {
    esp_pm_configure: (config: number): number => {
      const { firmware, board } = this.chip;
      const [max, min] = [firmware.u32(config), firmware.u32(config + 4)];
      const clocks = board.chip === "esp32s3" ? [40, 80, 160, 240] : [40, 80, 160];
      if (!clocks.includes(max) || !clocks.includes(min) || min > max) {
        return this.chip.reject(ESP_ERR_INVALID_ARG, "esp_pm_configure", `${min} to ${max} MHz`);
      }
      const lightSleep = firmware.bytes[config + 8] !== 0;
      Object.assign(this.state, { maxMhz: max, minMhz: min, lightSleep });
      if (!lightSleep) this.chip.sleep.state.timerUs = null;
      this.draw();
      return ESP_OK;
    },
    esp_pm_lock_create: (type: LockType, _arg: number, name: number, out: number): number => {
      const { firmware } = this.chip;
      const lock = { name: name === 0 ? "unnamed" : firmware.string(name), type, count: 0 };
      firmware.setU32(out, this.state.locks.push(lock));
      return ESP_OK;
    },
    esp_pm_lock_acquire: (handle: number): number => this.count("esp_pm_lock_acquire", handle, 1),
    esp_pm_lock_release: (handle: number): number => this.count("esp_pm_lock_release", handle, -1),
  };

  get lightSleepUs(): number {
    const { asleep, asleepSince, asleepUs } = this.state;
    return asleepUs + (asleep ? Math.max(0, this.chip.now - asleepSince - this.overheadUs) : 0);
  }

  /** Make locks in a peripheral's constructor. Taking one ends light sleep. */
  lock(name: string, type: LockType): Lock {
    const place = this.state.locks.push({ name, type, count: 0 }) - 1;
    this.driverLocks++;
    return {
      set: (held) => {
        const lock = this.state.locks[place];
        if (lock.count === Number(held)) return;
        lock.count = Number(held);
        this.wake();
        this.locksChanged();
        if (this.chip.cpu.priority === Priority.idle) this.chip.cpu.kick();
      },
    };
  }

  /** Charges for time that the CPU spends running. */
  busy(duration: number): void {
    this.chip.meter.add(this.cpuPart, this.state.busyMa, duration);
  }

  ran(): void {
    this.busy(CYCLES_PER_RUN / this.state.maxMhz);
  }

  /** No task is ready. */
  idle(): void {
    const { state, chip } = this;
    chip.watchdog.idle();
    if (state.asleep) return;
    if (!state.lightSleep) return chip.meter.awakeFor("light sleep is off");
    if (state.holders !== "") return chip.meter.awakeFor(state.holders);
    const gap = chip.cpu.nextDueAt - chip.now;
    if (gap < MIN_IDLE_US) return chip.meter.awakeFor("timers too close together");
    if (chip.interrupts.wakeLevelPresent()) return chip.meter.awakeFor("a wake pin is active");

    state.asleep = true;
    state.asleepSince = chip.now;
    chip.meter.awakeFor(null);
    this.busy(this.overheadUs);
    chip.meter.add(this.cpuPart, this.idleMa(), this.overheadUs);
    this.draw();
    chip.sleep.enterLight(gap - this.overheadUs);
  }

  /** A pin ends light sleep, and the CPU runs a little later. Timers end it early to be on time. */
  wakeByPin(): void {
    if (this.pinWake.dueAt === Infinity) this.pinWake.after(this.overheadUs);
  }

  wake(): void {
    if (!this.state.asleep) return;
    this.endSleep();
    this.chip.meter.awakeFor("work");
    this.draw();
    this.chip.sleep.leaveLight();
  }

  halt(): void {
    this.endSleep();
    const locks = this.state.locks.slice(0, this.driverLocks);
    for (const lock of locks) lock.count = 0;
    Object.assign(this.state, { maxMhz: 160, minMhz: 160, lightSleep: false, locks, holders: "" });
  }

  /** Tells the meter what the chip and the bare board draw now. */
  draw(): void {
    const { meter, currents, system } = this.chip;
    const { phase } = system.state;
    const { asleep, maxMhz } = this.state;
    const awake = phase === "running" && !asleep;
    const sleeping = asleep ? currents.light_sleep : currents.deep_sleep;
    this.state.busyMa = currents[`busy_${maxMhz}`] - this.idleMa();
    meter.set(this.cpuPart, phase === "booting" ? currents.busy_80 : awake ? this.idleMa() : 0);
    meter.set(this.chipPart, asleep || phase === "deep-sleep" ? sleeping : 0);
    meter.set(this.boardPart, phase === "off" ? 0 : currents.board);
  }

  /** An idle CPU runs at the lowest clock that the locks allow. */
  idleMa(): number {
    const { maxMhz, minMhz, locks } = this.state;
    let mhz = minMhz;
    for (const { type, count } of locks) {
      if (count > 0 && type === LockType.CpuMax) mhz = maxMhz;
      if (count > 0 && type === LockType.ApbMax && mhz < 80) mhz = 80;
    }
    return this.chip.currents[`idle_${mhz}`];
  }

  private endSleep(): void {
    this.state.asleepUs = this.lightSleepUs;
    this.state.asleep = false;
    this.pinWake.clear();
  }

  private count(call: string, handle: number, step: number): number {
    const lock = handle > this.driverLocks ? this.state.locks.at(handle - 1) : undefined;
    if (lock === undefined) return this.chip.reject(ESP_ERR_INVALID_ARG, call, "no such lock");
    if (lock.count + step < 0) {
      return this.chip.reject(ESP_ERR_INVALID_STATE, call, `"${lock.name}" is not held`);
    }
    lock.count += step;
    this.locksChanged();
    return ESP_OK;
  }

  private locksChanged(): void {
    const names = this.state.locks.filter((lock) => lock.count > 0).map((lock) => lock.name);
    this.state.holders = names.length === 0 ? "" : `lock: ${names.join(", ")}`;
    this.draw();
  }
}
