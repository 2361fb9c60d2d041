/** Names and paths that one file gives for another. */
import { dirname, isAbsolute, join } from "node:path";

/** Shipped boards and policies have no dot or slash in their names. */
export function isPath(nameOrPath: string): boolean {
  return /[./\\]/.test(nameOrPath);
}

/** A name in lower case, or a path taken from the folder of the file that gives it. */
export function relativeTo(file: string, nameOrPath: string): string {
  if (!isPath(nameOrPath)) return nameOrPath.toLowerCase();
  const path = nameOrPath.replaceAll("\\", "/");
  if (isAbsolute(path)) return path;
  const joined = join(dirname(file), path);
  return isPath(joined) ? joined : `./${joined}`;
}
