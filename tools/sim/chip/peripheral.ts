/** The interface of a peripheral, and how its ESP-IDF calls fail. */
import type { Stateful } from "../stateful.js";

/**
 * ESP-IDF functions by name. Pointers and integers arrive as signed numbers, 64 bits as bigint.
 * A function that returns nothing gives the firmware 0, which is ESP_OK.
 */
export type Imports = Record<string, (...args: never[]) => number | bigint | void>;

/**
 * Why the firmware has stopped. A "cpu-reset" follows a panic, a watchdog or esp_restart(), and
 * leaves the GPIO block and LEDC running (esp_system_reset_modules_on_exit).
 */
export type Halt = "power-off" | "system-reset" | "cpu-reset" | "deep-sleep";

/** How a lower part tells higher ones that something happened. They add themselves when built. */
export type Listeners<Args extends unknown[] = []> = ((...args: Args) => void)[];

export interface Peripheral extends Stateful {
  readonly imports?: Imports;
  /**
   * The firmware has stopped: forget what does not outlive that. The chip itself has already
   * cancelled interrupts and dropped power-management locks.
   */
  halt?(why: Halt): void;
}

export const ESP_OK = 0;

/** esp_err.h. */
export enum EspError {
  Fail = -1,
  InvalidArg = 0x102,
  InvalidState = 0x103,
  InvalidSize = 0x104,
  NotFound = 0x105,
  NotSupported = 0x106,
  Timeout = 0x107,
  NotAllowed = 0x10d,
}

export class Rejection extends Error {
  constructor(
    readonly code: number,
    why: string,
  ) {
    super(why);
  }
}

/** Ends a call that ESP-IDF would reject: the run fails, and the firmware gets `code`. */
export function reject(code: number, why: string): never {
  throw new Rejection(code, why);
}

/** Calls that all begin with the same check, such as that their driver has been set up. */
export function guarded(check: () => void, calls: Imports): Imports {
  const checked: Imports = {};
  for (const [name, call] of Object.entries(calls)) {
    checked[name] = (...args) => {
      check();
      return call(...args);
    };
  }
  return checked;
}
