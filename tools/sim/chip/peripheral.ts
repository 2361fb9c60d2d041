/** The interface of a peripheral, and ESP-IDF's error codes. */
import type { Stateful } from "../stateful.js";

/** ESP-IDF functions by name. Pointers and integers arrive as signed numbers, 64 bits as bigint. */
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
export const ESP_FAIL = -1;
export const ESP_ERR_NO_MEM = 0x101;
export const ESP_ERR_INVALID_ARG = 0x102;
export const ESP_ERR_INVALID_STATE = 0x103;
export const ESP_ERR_INVALID_SIZE = 0x104;
export const ESP_ERR_NOT_FOUND = 0x105;
export const ESP_ERR_NOT_SUPPORTED = 0x106;
export const ESP_ERR_TIMEOUT = 0x107;
export const ESP_ERR_NOT_ALLOWED = 0x10d;
