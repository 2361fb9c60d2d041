/** Shows that a long run is moving: on a terminal as one line that is rewritten, elsewhere now and then. */
import { formatSpan, printable } from "./figures.js";

const FIRST_MS = 1000;

export class Progress {
  private readonly terminal = process.stderr.isTTY;
  private dueMs = performance.now() + (this.terminal ? FIRST_MS : 3 * FIRST_MS);
  private shown = false;

  constructor(private readonly label: string) {}

  readonly update = (nowUs: number, endUs: number): void => {
    if (performance.now() < this.dueMs) return;
    this.dueMs = performance.now() + (this.terminal ? 200 : 5000);
    const percent = Math.min(99, Math.floor((100 * nowUs) / endUs));
    const line = `${percent}% (${formatSpan(nowUs)} of ${formatSpan(endUs)}) ${printable(this.label)}`;
    process.stderr.write(
      this.terminal ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`,
    );
    this.shown = true;
  };

  clear(): void {
    if (this.shown && this.terminal) process.stderr.write("\r\x1b[K");
  }
}
