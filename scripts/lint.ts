/** `npm run lint [word]`: the linters alone, or those whose name has the word in it. */
import { runJobs } from "./jobs.js";
import { linters } from "./linters.js";
import { LINT_PACKAGES, requirePackages } from "./system.js";

requirePackages(LINT_PACKAGES);
const word = (process.argv[2] ?? "").toLowerCase();
const jobs = linters().filter(({ name }) => name.toLowerCase().includes(word));
if (jobs.length === 0) console.error(`No linter has "${word}" in its name.`);
if (jobs.length === 0 || (await runJobs(jobs)).length > 0) process.exitCode = 1;
