import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { packagePath } from "../tools/root.js";

/**
 * Runs `node --test` on the files, and makes this process fail if a test does. `dist/` must be
 * current, for the tests take the `catnap` command from it.
 */
export function runTests(files: string[], env: Record<string, string> = {}): void {
  const options = [
    // Clang and Binaryen are WebAssembly, and most tests use them briefly. By default V8 spends more
    // time optimising them than they run for.
    "--wasm-tiering-budget=200000000",
    "--import=tsx",
    "--test",
    "--test-reporter=spec",
    `--test-concurrency=${availableParallelism()}`,
  ];
  const { status } = spawnSync(process.execPath, [...options, ...files], {
    cwd: packagePath(),
    env: { ...process.env, CATNAP_TEST_BUILT: "1", ...env },
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
