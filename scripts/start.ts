/** `npm start`: simulates a keyboard and a pulser, and prints what they did. */
import { spawnSync } from "node:child_process";
import { packagePath } from "../tools/root.js";

const SCENARIOS = [
  "scenarios/keyboard/cascade.scenario",
  "scenarios/eco/sleep-and-wake.scenario",
  "scenarios/pulser/wait-for-release.scenario",
];

const NEXT = `
Next, in this folder:
  npx catnap play                    try a device in the browser
  npx catnap new ../my-policy        start a policy of your own
  npx catnap --help                  every command`;

const args = [
  "--import",
  "tsx",
  "tools/cli/main.ts",
  "sim",
  ...SCENARIOS,
  ...process.argv.slice(2),
];
const { status } = spawnSync(process.execPath, args, { cwd: packagePath(), stdio: "inherit" });
if (status === 0) console.error(NEXT);
process.exitCode = status ?? 1;
