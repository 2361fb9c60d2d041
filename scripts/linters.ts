/** Every linter, as jobs. The longest come first, so that the cores finish together. */
import { dirname } from "node:path";
import { filesUnder, type Job, nodeTool } from "./jobs.js";

const C_FOLDERS = ["host-c", "examples", "tests", "bench"];

const INCLUDES = [
  "host-c/sim/include",
  "host-c/catnap/include",
  "host-c/catnap/src",
  "host-c/main",
  "host-c/wasm3",
];

/** clang-tidy sees the C as the simulator's build does: against our declarations of ESP-IDF. */
function tidy(name: string, files: string[], chip: string): Job {
  const flags = [
    "-std=gnu17",
    `-DCONFIG_IDF_TARGET_${chip}=1`,
    "-isystem",
    "node_modules/wasm3-sources/cpp",
  ];
  const includes = [...INCLUDES, ...new Set(files.map(dirname))].map((folder) => `-I${folder}`);
  return {
    name: `clang-tidy ${name}`,
    command: ["clang-tidy", "--quiet", ...files, "--", ...flags, ...includes],
  };
}

export function linters(): Job[] {
  const sources = (folder: string): string[] => filesUnder(folder, /\.c$/);
  const everyFile = C_FOLDERS.flatMap((folder) => filesUnder(folder, /\.[ch]$/));
  const s3Differs = sources("host-c").filter((file) =>
    /(gpio|sleep|wake|power|task)\.c$/.test(file),
  );
  return [
    ...C_FOLDERS.filter((folder) => sources(folder).length > 0).map((folder) =>
      tidy(folder, sources(folder), "ESP32C6"),
    ),
    { name: "tsc --strict", command: nodeTool("typescript/bin/tsc", "--project", "tsconfig.json") },
    {
      name: "tsc --strict, AssemblyScript",
      command: nodeTool("typescript/bin/tsc", "--noEmit", "--project", "assembly"),
    },
    { name: "ESLint", command: nodeTool("eslint/bin/eslint.js", "--max-warnings", "0", ".") },
    { name: "Prettier", command: nodeTool("prettier/bin/prettier.cjs", "--check", ".") },
    tidy("host-c for the S3", s3Differs, "ESP32S3"),
    { name: "clang-format", command: ["clang-format", "--dry-run", "--Werror", ...everyFile] },
  ];
}
