/** Every linter, as jobs. The longest come first, so that the cores finish together. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { generateAbi } from "../tools/abi/generate.js";
import { chipDefines, type ChipName } from "../tools/chips/index.js";
import { INCLUDE_FOLDERS } from "../tools/firmware/sources.js";
import { packagePath } from "../tools/root.js";
import { filesUnder, type Job, nodeTool } from "./jobs.js";

const C_FOLDERS = ["host-c", "examples", "tests", "bench"];
const INCLUDES = [...INCLUDE_FOLDERS, "tests/c", "tests/c/fake"];

function mentions(file: string, pattern: RegExp): boolean {
  return pattern.test(readFileSync(packagePath(file), "utf8"));
}

/**
 * clang-tidy sees the C as the simulator's build does: against our declarations of ESP-IDF. Each file
 * has a run of its own, because version 14 loses track of va_start after the first.
 */
function tidy(name: string, files: string[], chip: ChipName): Job {
  const commands = files.map((file) => [
    ...["clang-tidy", "--quiet", file, "--", "-std=gnu17", ...chipDefines(chip)],
    ...["-isystem", "node_modules/wasm3-sources/cpp"],
    ...[...INCLUDES, dirname(file)].map((folder) => `-I${folder}`),
    // It parses for this computer, which has neither WebAssembly's attributes nor RISC-V's registers.
    ...["-Wno-unknown-attributes", "-D__asm__(text)=", "-fno-caret-diagnostics"],
  ]);
  return { name: `clang-tidy ${name}`, commands };
}

function single(name: string, command: string[]): Job {
  return { name, commands: [command] };
}

export function linters(): Job[] {
  generateAbi();
  const sources = (folder: string): string[] => filesUnder(folder, /\.c$/);
  const everyFile = C_FOLDERS.flatMap((folder) => filesUnder(folder, /\.[ch]$/));
  const s3Differs = sources("host-c").filter((file) => mentions(file, /CONFIG_IDF_TARGET|\bSOC_/));
  const tsc = (project: string): string[] =>
    nodeTool("typescript/bin/tsc", "--noEmit", "--project", project);
  return [
    single("ESLint", nodeTool("eslint/bin/eslint.js", "--max-warnings", "0", ".")),
    single("tsc --strict", tsc(".")),
    single("Prettier", nodeTool("prettier/bin/prettier.cjs", "--check", ".")),
    ...C_FOLDERS.map((folder) => tidy(folder, sources(folder), "esp32c6")),
    single("tsc --strict, AssemblyScript", tsc("assembly")),
    tidy("host-c for the S3", s3Differs, "esp32s3"),
    single("clang-format", ["clang-format", "--dry-run", "--Werror", ...everyFile]),
  ];
}
