/** Shows that a long run is moving: on a terminal as one line that is rewritten, elsewhere now and then. */
import { formatSpan, printable } from "./figures.js";

const FIRST_MS = 1000;

/** Rewrites the terminal's last line, if there is a terminal. "" clears it. */
export function rewriteLine(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** Runs `work`, and gives it the function that shows how far it has come. */
export function withProgress<T>(
  label: string,
  work: (onProgress: (nowUs: number, endUs: number) => void) => Promise<T>,
): Promise<T> {
  const { isTTY } = process.stderr;
  let dueMs = performance.now() + (isTTY ? FIRST_MS : 3 * FIRST_MS);
  let shown = false;
  const show = (nowUs: number, endUs: number): void => {
    if (performance.now() < dueMs) return;
    dueMs = performance.now() + (isTTY ? 200 : 5000);
    const percent = Math.min(99, Math.floor((100 * nowUs) / endUs));
    const line = `${percent}% (${formatSpan(nowUs)} of ${formatSpan(endUs)}) ${printable(label)}`;
    if (isTTY) rewriteLine(line.slice(0, (process.stderr.columns || 80) - 1));
    else process.stderr.write(`${line}\n`);
    shown = true;
  };
  return work(show).finally(() => shown && rewriteLine(""));
}
