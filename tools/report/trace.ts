/** The trace: JSON Lines, one for each signal at 0 and then one for each change. */
import type { Observer } from "../scenario/observer.js";
import { MS } from "../text/units.js";

export function traceWriter(write: (text: string) => void): Observer {
  return {
    change: (atUs, signal, value) =>
      write(`${JSON.stringify({ t: Math.round(atUs) / MS, signal, value })}\n`),
  };
}
