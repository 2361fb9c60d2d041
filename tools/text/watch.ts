/** Waits for files to change. */
import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

/** Polling by name works where change events do not: saves by rename, shared folders, containers. */
const POLL_MS = 100;

function stamp(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return "missing";
  }
}

export class FileWatcher {
  /** How each file was when it was last read. */
  private readonly stamps = new Map<string, string>();
  private isStopped = false;

  /** `list` is asked at each poll, and a file that is new in it counts as a change. */
  constructor(private readonly list: () => string[] = () => []) {
    for (const path of list()) this.add(path);
  }

  /** Call it as soon as a file has been read. The file need not exist. */
  add(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stamp(path));
  }

  stop(): void {
    this.isStopped = true;
  }

  /** Returns true once a file has changed, or false after `stop`. */
  async changed(): Promise<boolean> {
    for (let before = ""; !this.isStopped; await setTimeout(POLL_MS)) {
      const paths = [...new Set([...this.stamps.keys(), ...this.list()])];
      const now = paths.map(stamp);
      // A save can take several writes, so the files must have stood still since the last poll.
      if (now.join() === before && paths.some((path, i) => this.stamps.get(path) !== now[i])) {
        paths.forEach((path, i) => this.stamps.set(path, now[i]));
        return true;
      }
      before = now.join();
    }
    return false;
  }
}
