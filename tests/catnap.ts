import { packagePath } from "../tools/root.js";

/** Node's arguments for the command in `dist/`. The flag halves the processor time of a build. */
export const BUILT_CATNAP = ["--liftoff-only", packagePath("dist", "cli", "main.js")];

/**
 * Node's arguments for the `catnap` command. `npm test` has just built the package, which starts
 * sooner; a file of tests that is run by itself gets the source as it is now.
 */
export const CATNAP = process.env.CATNAP_TEST_BUILT
  ? BUILT_CATNAP
  : ["--import", import.meta.resolve("tsx"), packagePath("tools", "cli", "main.ts")];
