/** `npm test [-- --all]`: the tests that need only Node. `--all` adds the slow ones. */
import { buildPackage, runTests } from "./node-test.js";
import { NODE_TESTS, SLOW_TESTS, SYSTEM_TESTS } from "./test-files.js";

const slow = process.argv.includes("--all") ? [] : SLOW_TESTS;

buildPackage();
runTests(NODE_TESTS.filter((file) => !slow.includes(file)));
console.log(
  `Left to \`npm run test:system\`: ${SYSTEM_TESTS.length} files of tests that need system ` +
    `packages, and ${slow.length} slow ones. The linters are \`npm run lint\`.`,
);
