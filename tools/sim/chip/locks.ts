/** Power-management locks (components/esp_pm/pm_locks.c). Any that is held keeps light sleep off. */
import type { Core } from "./core.js";
import { EspError, type Listeners, type Peripheral, reject } from "./peripheral.js";

/** esp_pm_lock_type_t. */
export enum LockType {
  CpuMax = 0,
  ApbMax = 1,
  NoLightSleep = 2,
}

export class Locks implements Peripheral {
  state = {
    /** The drivers' locks come first. A handle is a place here, plus one. */
    locks: [] as { name: string; type: LockType; count: number }[],
    /** The locks that are held, as reports name them. It is empty when none is. */
    holders: "",
    /** A bit for each type of which a lock is held. */
    types: 0,
  };
  readonly onChange: Listeners = [];
  private driverLocks = 0;

  constructor(private readonly core: Core) {}

  readonly imports = {
    esp_pm_lock_create: (type: LockType, _arg: number, name: number, out: number): void => {
      const { firmware } = this.core;
      const lock = { name: name === 0 ? "unnamed" : firmware.string(name), type, count: 0 };
      firmware.setU32(out, this.state.locks.push(lock));
    },
    esp_pm_lock_acquire: (handle: number): void => this.count(handle, 1),
    esp_pm_lock_release: (handle: number): void => this.count(handle, -1),
  };

  /** Returns the place by which `setDriver` knows it. */
  addDriver(name: string, type: LockType): number {
    this.state.locks.push({ name, type, count: 0 });
    return this.driverLocks++;
  }

  /** Returns whether that changed anything. */
  setDriver(place: number, held: boolean): boolean {
    const lock = this.state.locks[place];
    if (lock.count === Number(held)) return false;
    lock.count = Number(held);
    this.changed();
    return true;
  }

  holds(type: LockType): boolean {
    return (this.state.types & (1 << type)) !== 0;
  }

  halt(): void {
    const locks = this.state.locks.slice(0, this.driverLocks);
    for (const lock of locks) lock.count = 0;
    this.state = { locks, holders: "", types: 0 };
  }

  private count(handle: number, step: number): void {
    const lock = handle > this.driverLocks ? this.state.locks.at(handle - 1) : undefined;
    if (lock === undefined) reject(EspError.InvalidArg, "no such lock");
    if (lock.count + step < 0) reject(EspError.InvalidState, `"${lock.name}" is not held`);
    lock.count += step;
    this.changed();
  }

  private changed(): void {
    const { state } = this;
    state.holders = "";
    state.types = 0;
    for (const { name, type, count } of state.locks) {
      if (count === 0) continue;
      state.holders += state.holders === "" ? `lock: ${name}` : `, ${name}`;
      state.types |= 1 << type;
    }
    for (const listener of this.onChange) listener();
  }
}
