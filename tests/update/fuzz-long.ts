/** `npm run fuzz -- [seconds for each target]`. The corpus grows from run to run in .cache/fuzz. */
import { packagePath } from "../../tools/root.js";
import { prepareFuzzer, TARGETS } from "./fuzzer.js";

const seconds = Number(process.argv[2] ?? 600);
const fuzz = await prepareFuzzer(packagePath(".cache", "fuzz"));
for (const target of TARGETS) {
  console.log(`Fuzzing ${target} for ${seconds} s.`);
  const { status, stderr } = fuzz(target, [`-max_total_time=${seconds}`]);
  const lines = stderr.trim().split("\n");
  console.log(lines.slice(status === 0 ? -1 : -80).join("\n"));
  if (status !== 0) process.exitCode = 1;
}
