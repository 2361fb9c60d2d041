import { existsSync, readdirSync } from "node:fs";
import { packagePath } from "../tools/root.js";

/**
 * The files under a folder of the checkout whose names match, less anything built or installed.
 * The paths start at the checkout, and have forward slashes on every system.
 */
export function filesUnder(folder: string, pattern: RegExp): string[] {
  const skipped = ["node_modules", "upstream", "managed_components"];
  // Only in a CMake project is a folder of that name output.
  if (existsSync(packagePath(folder, "CMakeLists.txt"))) skipped.push("build");
  return readdirSync(packagePath(folder), { withFileTypes: true })
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      if (!entry.isDirectory()) return pattern.test(entry.name) ? [path] : [];
      return skipped.includes(entry.name) ? [] : filesUnder(path, pattern);
    })
    .sort();
}
