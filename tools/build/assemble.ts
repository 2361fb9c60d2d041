/** WebAssembly text to binary. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../errors.js";

/** Binaryen's parser prints its error and exits, so it runs in a process of its own. */
export function assemble(text: string, file: string): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), "catnap-"));
  try {
    writeFileSync(join(folder, "in.wat"), text);
    const tool = createRequire(import.meta.url).resolve("binaryen/bin/wasm-as");
    const flags = ["--all-features", "--debuginfo", "--validate", "none"];
    const { status, stderr } = spawnSync(
      process.execPath,
      [tool, "in.wat", "-o", "out.wasm", ...flags],
      { cwd: folder, encoding: "utf8" },
    );
    if (status === 0) return readFileSync(join(folder, "out.wasm"));
    const [, line, cause = "the assembler gave up"] = /(\d+):\d+: error: (.*)/.exec(stderr) ?? [];
    throw new InputError(`this is not WebAssembly text: ${cause}.`, {
      file,
      line: line ? Number(line) : undefined,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
