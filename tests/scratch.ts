import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A new folder with a space in its name. It is removed when the tests of this file are over. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "catnap test "));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
