import { Handle, handle, SILENT } from "./event";
import { cell_load, cell_store, declare_state } from "./host/catnap";
import { Cell } from "./host/constants";

/** A named state of the policy. The host logs each change; the application can read it. */
@unmanaged
export class State extends Handle {
  /** States are numbered from 0, in the order that they are named. */
  static named(name: string): State {
    return handle<State>(SILENT, declare_state(changetype<usize>(name), name.length));
  }

  enter(): void {
    cell_store(Cell.State, this.index);
  }

  /** Whether it was the last to be entered. */
  get isCurrent(): boolean {
    return cell_load(Cell.State) == this.index;
  }
}
