/** Runs the `catnap` command as a user would, in a project folder of its own. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { after } from "node:test";
import { CATNAP } from "../catnap.js";
import { scratchFolder } from "../scratch.js";

/** So that a hang fails its test, and does not stall the run. */
const HUNG_MS = 240_000;

const started: ChildProcess[] = [];
after(() => started.forEach((child) => child.kill("SIGKILL")));

export class Program {
  stdout = "";
  stderr = "";
  readonly child: ChildProcess;
  readonly ended: Promise<{ status: number | null; stdout: string; stderr: string }>;

  constructor(cwd: string, program: string, args: string[]) {
    const env = { ...process.env, CATNAP_KEY: "" };
    const child = spawn(program, args, { cwd, env, timeout: HUNG_MS, killSignal: "SIGKILL" });
    child.stdout.on("data", (text: Buffer) => (this.stdout += text.toString()));
    child.stderr.on("data", (text: Buffer) => (this.stderr += text.toString()));
    this.ended = once(child, "close").then(() => {
      return { status: child.exitCode, stdout: this.stdout, stderr: this.stderr };
    });
    started.push((this.child = child));
  }

  /** Waits until it has printed this, and fails if it ends first. */
  async says(pattern: RegExp) {
    const { stdout, stderr } = this.child;
    return new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const found = pattern.exec(this.stdout + this.stderr);
        if (found) resolve(found);
      };
      look();
      for (const stream of [stdout, stderr]) stream?.on("data", look);
      void this.ended.then(() =>
        reject(new Error(`no ${pattern} in: ${this.stdout}${this.stderr}`)),
      );
    });
  }

  stop(signal: NodeJS.Signals = "SIGINT") {
    this.child.kill(signal);
    return this.ended;
  }
}

export class Project {
  readonly folder = scratchFolder();

  path(...parts: string[]) {
    return join(this.folder, ...parts);
  }

  start(...args: string[]) {
    return new Program(this.folder, process.execPath, [...CATNAP, ...args]);
  }

  run(...args: string[]) {
    return this.start(...args).ended;
  }

  /** Two pseudo-terminals, joined as by a cable. */
  async cable(one: string, other: string) {
    const ends = [one, other].map((name) => `pty,raw,echo=0,link=${name}`);
    const socat = new Program(this.folder, "socat", ["-d", "-d", ...ends]);
    await socat.says(/starting data transfer loop/);
    return socat;
  }
}
