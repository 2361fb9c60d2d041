/** The two steps of each command that runs tests. */
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { packagePath } from "../tools/root.js";

/**
 * Clang and Binaryen are WebAssembly, and are used only briefly. Without the first flag V8 spends
 * more time optimising them than they run for.
 */
const NODE_FLAGS = ["--liftoff-only", "--import=tsx"];

function node(args: string[], env: Record<string, string> = {}): boolean {
  const { status } = spawnSync(process.execPath, [...NODE_FLAGS, ...args], {
    cwd: packagePath(),
    env: { ...process.env, ...env },
    stdio: "inherit",
  });
  return status === 0;
}

/** The tests take the `catnap` command from `dist/`, and share the compiled firmware. */
export function buildPackage(): void {
  if (!node(["scripts/prepare.ts"])) process.exit(1);
}

/** Runs `node --test` on the files, and makes this process fail if a test does. */
export function runTests(files: string[], env: Record<string, string> = {}): void {
  const args = ["--test", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`];
  if (!node([...args, ...files], { CATNAP_TEST_BUILT: "1", ...env })) process.exitCode = 1;
}
