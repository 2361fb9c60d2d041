/**
 * A process that takes a lock on the file that it is told. It stops before each use of the file
 * system until it is told to go on, so that a test decides the order in which processes act.
 */
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { lock } from "../../tools/link/lock.js";

const { readSync, writeSync } = fs;

/** Returns the answer, which is one line. */
function tell(message: string): string {
  writeSync(1, `${message}\n`);
  const answer = Buffer.alloc(4096);
  const length = readSync(0, answer);
  if (length === 0) process.exit();
  return answer.toString("utf8", 0, length - 1);
}

let isTaking = false;
for (const name of ["readFileSync", "writeFileSync", "linkSync", "renameSync", "rmSync"] as const) {
  const real = fs[name] as (...args: unknown[]) => unknown;
  const stepped = (...args: unknown[]): unknown => {
    if (isTaking && args.some((path) => String(path).includes(".lock"))) tell("step");
    return real(...args);
  };
  Object.assign(fs, { [name]: stepped });
}
syncBuiltinESMExports();
// The test sets the pace.
Atomics.wait = () => "timed-out";
process.setMaxListeners(0);

for (let file = tell("ready"); ;) {
  isTaking = true;
  const holder = lock(file);
  isTaking = false;
  file = tell(holder === undefined ? "taken" : `refused ${holder}`);
}
