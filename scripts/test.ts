/** `npm test`: every test that needs only Node. Node 20 cannot find TypeScript tests by itself. */
import { filesUnder } from "./files.js";
import { buildPackage, runTests } from "./node-test.js";

buildPackage();
runTests(filesUnder("tests", /\.test\.ts$/));

const left = filesUnder("tests", /\.system\.ts$/).length;
console.log(
  `Not run: ${left} files of tests that need system packages (npm run test:system), and the linters (npm run lint).`,
);
