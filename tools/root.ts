import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A path inside the package. It holds from `tools/` and from the compiled `dist/` alike. */
export function packagePath(...parts: string[]): string {
  return join(fileURLToPath(new URL("..", import.meta.url)), ...parts);
}
