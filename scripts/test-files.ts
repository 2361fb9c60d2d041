/** Which command runs which tests. Node 20 cannot find tests in TypeScript by itself. */
import { filesUnder } from "./files.js";

/** Every test that needs only Node. */
export const NODE_TESTS = filesUnder("tests", /\.test\.ts$/);

export const SYSTEM_TESTS = filesUnder("tests", /\.system\.ts$/);

/**
 * Those of NODE_TESTS that search exhaustively, simulate whole days or build many times. Each
 * takes over 10 s of a core, and with them `npm test` would take over four minutes on two.
 */
export const SLOW_TESTS = [
  "tests/build/statechart-random.test.ts",
  "tests/build/statechart-refused.test.ts",
  "tests/check/sound.test.ts",
  "tests/check/wording.test.ts",
  "tests/check/wrong-others.test.ts",
  "tests/check/wrong-pulsers.test.ts",
  "tests/embed/options.test.ts",
  "tests/keyboard/scenarios.test.ts",
  "tests/project/project.test.ts",
  "tests/release/flash.test.ts",
  "tests/safeguards/faults.test.ts",
  "tests/update/power-cuts.test.ts",
];

/** What depends on the version of wasm3. These run a second time, on upstream's. */
export const WASM3_TESTS = [
  "tests/scenario/shipped.test.ts",
  "tests/keyboard/scenarios.test.ts",
  "tests/update/bad-policies.test.ts",
  "tests/update/leaks.test.ts",
  "tests/sim/stuck.test.ts",
  "tests/release/images.test.ts",
  "tests/build/heap.test.ts",
  "tests/build/bounds.system.ts",
  "tests/c/frames.system.ts",
  "tests/c/native.system.ts",
  "tests/firmware/engine.test.ts",
];
