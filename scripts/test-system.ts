/** `npm run test:system`: the tests that `npm test` leaves out, the C linters among them. */
import { buildPackage, runTests } from "./node-test.js";
import { requirePackages, TEST_PACKAGES } from "./system.js";
import { SLOW_TESTS, SYSTEM_TESTS, WASM3_TESTS } from "./test-files.js";
import { fetchUpstreamWasm3 } from "./upstream-wasm3.js";

requirePackages(TEST_PACKAGES);
buildPackage();
runTests([...SYSTEM_TESTS, ...SLOW_TESTS]);

console.log("\nOn upstream wasm3:");
runTests(WASM3_TESTS, { CATNAP_WASM3_DIR: fetchUpstreamWasm3() });
