/** clang-format and clang-tidy on all of the project's C. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, test } from "node:test";
import { filesUnder } from "../../scripts/files.js";
import { packagePath } from "../../tools/root.js";
import { chipFlags, tool } from "./compile.js";

const FILES = ["host-c", "examples", "tests", "bench"].flatMap((at) => filesUnder(at, /\.[ch]$/));

/** clang-tidy parses for this computer, which has no WebAssembly attributes or RISC-V registers. */
const PARSE = [
  "-std=gnu17",
  "-Wno-unknown-attributes",
  "-D__asm__(text)=",
  "-fno-caret-diagnostics",
];

test("clang-format would change nothing", async () => {
  await tool("clang-format", ["--dry-run", "--Werror", ...FILES.map((file) => packagePath(file))]);
});

// Each file has a run of its own, because version 14 loses track of va_start after the first.
describe("clang-tidy", { concurrency: true }, () => {
  for (const file of FILES.filter((name) => name.endsWith(".c"))) {
    const path = packagePath(file);
    const differsByChip = /CONFIG_IDF_TARGET|\bSOC_|\bchip\.h"/.test(readFileSync(path, "utf8"));
    for (const chip of differsByChip ? ["esp32c6", "esp32s3"] : ["esp32c6"]) {
      test(`${file} for the ${chip}`, async () => {
        const flags = [...PARSE, ...chipFlags(chip), `-I${dirname(path)}`];
        await tool("clang-tidy", ["--quiet", path, "--", ...flags]);
      });
    }
  }
});
