import { Handle, handle, SILENT } from "./event";
import { cpu_set, kept_load, kept_store, sleep_cancel, sleep_deep, usb_host } from "./host/catnap";
import { EventKind, MAX_KEPT_WORDS, Refusal, WAKE_APPLICATION_BIT } from "./host/constants";
import { Duration } from "./time";
import { ofKind, Trigger } from "./trigger";

const CRYSTAL_MHZ = 40;

/** The clock is 80, 160 or 240 MHz, as far as the chip goes. It starts fixed at 160. */
export class Cpu {
  /** A fixed clock and no light sleep. */
  static stayAwake(mhz: i32): void {
    cpu_set(mhz, mhz, 0);
  }

  /** Scales the clock down when it can, and light-sleeps between events. Timers stay exact. */
  static lightSleep(maxMhz: i32): void {
    cpu_set(maxMhz, CRYSTAL_MHZ, 1);
  }
}

export class Usb {
  /** A charger is no host. */
  static get hasHost(): boolean {
    return usb_host() != 0;
  }

  /** A host has come. One that is there at boot comes just after the start. */
  static get attached(): Trigger {
    return ofKind(EventKind.Usb, 1);
  }

  static get detached(): Trigger {
    return ofKind(EventKind.Usb, 0);
  }
}

export class DeepSleep {
  /** For `request`: wake on the pins that the application names in its `before_sleep` hook. */
  static readonly applicationPins: i32 = 1 << WAKE_APPLICATION_BIT;

  /**
   * Sleeps until one of the `wake` inputs is active, or `after` has passed if it is not 0. The
   * policy then starts afresh. The host may put the sleep off, or answer with SleepRefused.
   * A negative `after` is a fault.
   */
  static request(wake: i32, after: Duration = 0): void {
    sleep_deep(wake, after);
  }

  /** Withdraws a request that the host has put off. */
  static cancel(): void {
    sleep_cancel();
  }

  /** The host has refused because nothing that was named can wake this board. */
  static get impossible(): Trigger {
    return ofKind(EventKind.SleepRefused, Refusal.NoWakeSource);
  }
}

/** A word that outlives deep sleep. Any reset, swap or fault makes it 0. */
@unmanaged
export class Kept extends Handle {
  /** There are four, from 0. */
  static slot(number: u32): Kept {
    assert(number < (MAX_KEPT_WORDS as u32));
    return handle<Kept>(SILENT, number);
  }

  get value(): i32 {
    return kept_load(this.index);
  }

  set value(value: i32) {
    kept_store(this.index, value);
  }
}
