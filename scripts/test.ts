/** `npm test`: the linters, then every test, the as-pect specs among them. */
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { packagePath } from "../tools/root.js";
import { writeBatches } from "./batches.js";
import { filesUnder, type Job, runJobs } from "./jobs.js";
import { linters } from "./linters.js";
import { requirePackages, TEST_PACKAGES } from "./system.js";

requirePackages(TEST_PACKAGES);

// Clang and Binaryen are WebAssembly, and most tests use them briefly. By default V8 spends more time
// optimising them than they run for.
const NODE_FLAGS = ["--wasm-tiering-budget=200000000", "--import", "tsx"];

// The tests share what this builds, and those of the package need it to be current.
const build: Job = {
  name: "build",
  commands: [[process.execPath, ...NODE_FLAGS, "scripts/prepare.ts"]],
};
const failed = await runJobs([build, ...linters()]);

const options = [
  ...NODE_FLAGS,
  "--test",
  "--test-reporter=spec",
  `--test-concurrency=${availableParallelism()}`,
];
const files = writeBatches(filesUnder("tests", /\.(test|system)\.ts$/));
const { status } = spawnSync(process.execPath, [...options, ...files], {
  cwd: packagePath(),
  env: { ...process.env, CATNAP_TEST_BUILT: "1" },
  stdio: "inherit",
});

if (failed.length > 0) console.error(`\nFAILED before the tests: ${failed.join(", ")}`);
if (failed.length > 0 || status !== 0) process.exitCode = 1;
