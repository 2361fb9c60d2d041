import { log as hostLog } from "./host/catnap";

/** Logs a line. `value` takes the place of `{}` in the text. */
export function log(text: string, value: i32 = 0): void {
  hostLog(changetype<usize>(text), text.length, value);
}
