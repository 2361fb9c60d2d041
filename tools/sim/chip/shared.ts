/** `sim_shared_t` (host-c/sim/src/model.h). It is in the firmware's memory, so a reset clears it. */

export const MAX_TASKS = 8;
const MAX_PINS = 64;

/** Places in `Shared.times`. */
export const NOW = 0;
export const NEXT_TIMER = 1;

/** Places in `Shared.words`. */
export const DIRECT = 0;
export const PRIORITY = 1;
export const CONTEXT = 2;
export const READY = 3;
export const WAITING = 4;
export const CLOCK_READS = 5;
export const TASK_PRIORITIES = 6;

export class Shared {
  readonly times: Float64Array;
  readonly words: Int32Array;
  readonly levels: Uint8Array;

  constructor(buffer: ArrayBuffer, address: number) {
    this.times = new Float64Array(buffer, address, NEXT_TIMER + 1);
    const wordsAt = address + this.times.byteLength;
    this.words = new Int32Array(buffer, wordsAt, TASK_PRIORITIES + MAX_TASKS);
    this.levels = new Uint8Array(buffer, wordsAt + this.words.byteLength, MAX_PINS);
  }
}
