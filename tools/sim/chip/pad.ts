/** One pad: its registers, and what follows from them and from the board. */
import type { Copyable } from "../stateful.js";

/** A drive or a wire is the share of time that it is high, from 0 to 1, or one of these. */
export const FLOAT = -1;
export const PULL_UP = -2;
export const PULL_DOWN = -3;

/** What `Pad.read` is when it is no level. */
export const READ_FLOATING = 2;
export const READ_DISABLED = 3;

/** A source other than these two is an LEDC channel. */
export const FROM_GPIO = -1;
export const FROM_RMT = -2;

export class Pad implements Copyable<Pad> {
  input = false;
  output = false;
  openDrain = false;
  level = 0;
  source = FROM_GPIO;
  invert = false;
  pullUp = false;
  pullDown = false;
  /** CONFIG_ESP_SLEEP_GPIO_RESET_WORKAROUND floats every pad in light sleep (sleep_gpio.c). */
  isolates = true;

  onRtc = false;
  rtcPullUp = false;
  rtcPullDown = false;
  /** How many drivers count on the RTC pads' clock for this pad (io_mux.c). */
  rtcUsers = 0;
  /** A hold latches `drive` and `readable`. */
  held = false;

  drive = FLOAT;
  readable = false;
  /** What the board ties the wire to: a closed contact, or USB power. */
  tied = FLOAT;
  /** The rows that closed keys join to this column, each through its diode. */
  rows: readonly number[] = [];
  /** The reverse. */
  columns: readonly number[] = [];
  wire = FLOAT;
  read = READ_DISABLED;
  /** An internal pull is losing against the board. */
  leaks = false;

  resetDigital(pullUp: boolean): void {
    this.input = this.output = this.openDrain = this.invert = this.pullDown = false;
    this.level = 0;
    this.source = FROM_GPIO;
    this.pullUp = pullUp;
    this.resetDriver();
  }

  /** What start-up sets again after any reset. */
  resetDriver(): void {
    this.isolates = true;
    this.rtcUsers = 0;
  }

  resetRtc(): void {
    this.onRtc = this.rtcPullUp = this.rtcPullDown = false;
  }

  copy(): Pad {
    return Object.assign(new Pad(), this);
  }
}

export function pinsOf(mask: bigint): number[] {
  const pins: number[] = [];
  for (let rest = BigInt.asUintN(64, mask), pin = 0; rest !== 0n; rest >>= 1n, pin++) {
    if (rest & 1n) pins.push(pin);
  }
  return pins;
}
