/**
 * Tells other catnap processes that a file is in use. `FILE.lock` holds the id of the process, and
 * is stale once that has ended.
 *
 * Only one process can create a file, so only one can take a free lock. To remove a stale lock, a
 * process first takes `FILE.lock.takeover` in the same way. Without that, it could remove the lock
 * that another had just made in the stale one's place.
 */
import { readFileSync, rmSync } from "node:fs";
import { codeOf, InputError } from "../errors.js";
import { fileError } from "../text/read.js";
import { createFile, followLinks } from "../text/write.js";

/** How many times to wait for a process that is half-way through taking the lock. */
const MAX_WAITS = 20;
const WAIT_MS = 10;
const MAX_TRIES = 100;

export function isRunning(pid: number): boolean {
  try {
    return Number.isInteger(pid) && pid > 0 && process.kill(pid, 0);
  } catch (error) {
    // It is another user's.
    return codeOf(error) === "EPERM";
  }
}

export function lockFile(file: string): string {
  return `${followLinks(file)}.lock`;
}

function read(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw fileError(error, path, "read the lock");
  }
}

function create(path: string): boolean {
  try {
    createFile(path, String(process.pid));
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

function removeIfHolds(path: string, text: string): void {
  if (read(path) === text) rmSync(path, { force: true });
}

function wait(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WAIT_MS);
}

/** Returns the id of another process, if that is removing it already. */
function removeStale(path: string, stale: string): number | undefined {
  const takeover = `${path}.takeover`;
  const otherPid = take(takeover);
  if (otherPid !== undefined) return otherPid;
  try {
    removeIfHolds(path, stale);
  } finally {
    rmSync(takeover, { force: true });
  }
  return undefined;
}

function take(path: string): number | undefined {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    if (create(path)) return undefined;
    const text = read(path);
    if (text === undefined) continue;
    const holder = Number(text);
    if (holder !== process.pid && isRunning(holder)) return holder;
    const canWait = tries < MAX_WAITS;
    // Where there are no hard links, a new lock is empty for a moment.
    if (text === "" && canWait) {
      wait();
      continue;
    }
    const otherPid = removeStale(path, text);
    if (otherPid === undefined) continue;
    if (!canWait) return otherPid;
    wait();
  }
  throw new InputError("this lock can be neither read nor taken. Delete it.", { file: path });
}

/** Takes the lock until this process exits, or else returns the id of the process that has it. */
export function lock(file: string): number | undefined {
  const path = lockFile(file);
  const holder = take(path);
  if (holder === undefined) process.once("exit", () => removeIfHolds(path, String(process.pid)));
  return holder;
}
