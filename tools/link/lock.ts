/** Tells other catnap processes that a file is in use. A lock dies with its process. */
import { readFileSync, rmSync, writeFileSync } from "node:fs";

export function isRunning(pid: number): boolean {
  try {
    return Number.isInteger(pid) && pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Takes the lock until this process exits, or else returns the id of the process that has it. */
export function lock(file: string): number | undefined {
  const notice = `${file}.lock`;
  try {
    writeFileSync(notice, String(process.pid), { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    const holder = Number(readFileSync(notice, "utf8"));
    if (holder !== process.pid && isRunning(holder)) return holder;
    writeFileSync(notice, String(process.pid));
  }
  process.once("exit", () => rmSync(notice, { force: true }));
  return undefined;
}
