// wasm3 has no atomic instructions, so these are handles on C11 atomics in the host.
import { handle, Source } from "./event";
import { cell_load, cell_store, declare_value } from "./host/catnap";
import { Cell, EventKind, MAX_USER_CELLS } from "./host/constants";
import { anyFrom, Trigger } from "./trigger";

export function cell<T>(index: Cell): T {
  return handle<T>(EventKind.Cell, index);
}

function userCell<T>(number: u32): T {
  assert(number < (MAX_USER_CELLS as u32));
  return cell<T>(Cell.User + number);
}

/** A word that the application's tasks and interrupts can use while the policy does. */
@unmanaged
export class AtomicU32 extends Source {
  /** One of the four cells of `catnap_user_load` and `catnap_user_store`, from 0. */
  static user(number: u32): AtomicU32 {
    return userCell<AtomicU32>(number);
  }

  load(): u32 {
    return cell_load(this.index);
  }

  store(value: u32): void {
    cell_store(this.index, value);
  }

  /** The application has written this user cell. */
  get written(): Trigger {
    return anyFrom(this);
  }
}

/** As AtomicU32, for a value from 0 to 255. */
@unmanaged
export class AtomicU8 extends Source {
  static user(number: u32): AtomicU8 {
    return userCell<AtomicU8>(number);
  }

  load(): u8 {
    return cell_load(this.index) as u8;
  }

  store(value: u8): void {
    cell_store(this.index, value);
  }

  /** The application has written this user cell. */
  get written(): Trigger {
    return anyFrom(this);
  }
}

/** Numbers for the application, which reads each with one atomic load. */
export class Published {
  /** The value that `catnap_value_open(name)` opens. It is 0 whenever the policy starts. */
  static named(name: string): AtomicU32 {
    return cell<AtomicU32>(declare_value(changetype<usize>(name), name.length));
  }

  // Release 0.1's handles. Each is the same as a name, such as "scan_ms". A swap keeps their values.
  static readonly scanMs: AtomicU32 = cell<AtomicU32>(Cell.ScanMs);
  static readonly brightness: AtomicU8 = cell<AtomicU8>(Cell.Brightness);
  static readonly led1: AtomicU8 = cell<AtomicU8>(Cell.Led1);
  static readonly stickMs: AtomicU32 = cell<AtomicU32>(Cell.StickMs);
  static readonly stuckMs: AtomicU32 = cell<AtomicU32>(Cell.StuckMs);
  static readonly pollMs: AtomicU32 = cell<AtomicU32>(Cell.PollMs);
}
