/** `npm run test:system`: the tests that need system packages, the C linters among them. */
import { filesUnder } from "./files.js";
import { buildPackage, runTests } from "./node-test.js";
import { requirePackages, TEST_PACKAGES } from "./system.js";
import { fetchUpstreamWasm3 } from "./upstream-wasm3.js";

/** What depends on the version of wasm3. These run a second time, on upstream's. */
const WASM3_TESTS = [
  "tests/scenario/shipped.test.ts",
  "tests/keyboard/scenarios.test.ts",
  "tests/update/bad-policies.test.ts",
  "tests/update/leaks.test.ts",
  "tests/release/images.test.ts",
  "tests/build/heap.test.ts",
  "tests/build/bounds.system.ts",
  "tests/c/frames.system.ts",
  "tests/c/native.system.ts",
  "tests/firmware/engine.test.ts",
];

requirePackages(TEST_PACKAGES);
buildPackage();
runTests(filesUnder("tests", /\.system\.ts$/));

console.log("\nOn upstream wasm3:");
runTests(WASM3_TESTS, { CATNAP_WASM3_DIR: fetchUpstreamWasm3() });
