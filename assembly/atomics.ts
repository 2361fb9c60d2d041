// wasm3 has no atomic instructions, so these are handles on C11 atomics in the host.
import { handle, Source } from "./event";
import { cell_load, cell_store } from "./host/catnap";
import { Cell, EventKind, MAX_USER_CELLS } from "./host/constants";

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
}

/** The figures that the application goes by. A swap leaves them as they were. */
export class Published {
  /** How often to scan the keys; 0 to wait for an interrupt. */
  static readonly scanMs: AtomicU32 = cell<AtomicU32>(Cell.ScanMs);
  /** In percent. */
  static readonly brightness: AtomicU8 = cell<AtomicU8>(Cell.Brightness);
  /** 1 while the second pixel may light. */
  static readonly led1: AtomicU8 = cell<AtomicU8>(Cell.Led1);
  /** How often to sample a stick at rest; 0 at every scan. */
  static readonly stickMs: AtomicU32 = cell<AtomicU32>(Cell.StickMs);
  /** How long a held input counts as activity; 0 for ever. */
  static readonly stuckMs: AtomicU32 = cell<AtomicU32>(Cell.StuckMs);
  /** How often to ask the peer for news; 0 never. */
  static readonly pollMs: AtomicU32 = cell<AtomicU32>(Cell.PollMs);
}
