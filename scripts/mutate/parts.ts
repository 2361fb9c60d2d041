/** The parts of the SDK that hold the shipped policies' behaviour. */
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../tools/root.js";

/** Each file, and the names by which a policy comes to use it. */
export const PARTS: Record<string, RegExp | undefined> = {
  "assembly/activity.ts": /\b(ActivityTracker|Cascade)\b/,
  "assembly/battery.ts": /\bBattery\b/,
  "assembly/button.ts": /\bButton\b/,
  "assembly/cascade.ts": /\bCascade\b/,
  "assembly/sender.ts": /\bSender\b/,
  "assembly/sleep-path.ts": /\bSleepPath\b/,
  "assembly/sleep-retry.ts": /\b(SleepPath|deepSleep)\b/,
};

/**
 * Whether an edit of `file` can matter to what is compiled from `paths`. Every policy imports the
 * whole SDK, so a part counts only if a file outside the SDK names it.
 */
export function dependsOn(paths: string[], file: string): boolean {
  const names = PARTS[file];
  if (!names) return paths.includes(packagePath(file));
  return paths
    .filter((path) => dirname(path) !== packagePath("assembly") && existsSync(path))
    .some((path) => names.test(readFileSync(path, "utf8")));
}
