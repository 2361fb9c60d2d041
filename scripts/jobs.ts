/** Runs other programs, as many at once as there are cores. */
import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { packagePath } from "../tools/root.js";

export interface Job {
  name: string;
  /** They run in turn. */
  commands: string[][];
}

/** A program of an npm package, run without the shell that its link in `.bin` needs on Windows. */
export function nodeTool(script: string, ...args: string[]): string[] {
  return [process.execPath, packagePath("node_modules", script), ...args];
}

/** The files under a folder of the checkout whose names match, less anything built or installed. */
export function filesUnder(folder: string, pattern: RegExp): string[] {
  const skipped = ["node_modules", "upstream", "managed_components"];
  // Only in a CMake project is a folder of that name output.
  if (existsSync(packagePath(folder, "CMakeLists.txt"))) skipped.push("build");
  return readdirSync(packagePath(folder), { withFileTypes: true })
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return pattern.test(entry.name) ? [path] : [];
      return skipped.includes(entry.name) ? [] : filesUnder(path, pattern);
    })
    .sort();
}

/** Returns the output of a program that failed. */
function complaintOf([program, ...args]: string[]): Promise<string | undefined> {
  const child = spawn(program, args, { cwd: packagePath(), stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  child.on("error", (error) => (output += `${error.message}\n`));
  return new Promise((resolve) => {
    child.on("close", (status) => resolve(status === 0 ? undefined : output));
  });
}

async function runJob({ name, commands }: Job): Promise<boolean> {
  const started = Date.now();
  const outputs = [];
  for (const command of commands) outputs.push(await complaintOf(command));
  const passed = outputs.every((output) => output === undefined);
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(passed ? `ok      ${name} (${seconds} s)` : `FAILED  ${name}\n${outputs.join("")}`);
  return passed;
}

/** Returns the names of the jobs that failed, having shown their output. */
export async function runJobs(jobs: Job[]): Promise<string[]> {
  const waiting = [...jobs];
  const failed: string[] = [];
  const work = async (): Promise<void> => {
    for (let job = waiting.shift(); job; job = waiting.shift()) {
      if (!(await runJob(job))) failed.push(job.name);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return failed;
}
