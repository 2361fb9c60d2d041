/**
 * Writes the tables of this folder as AssemblyScript and as C. Git ignores the results and the
 * package carries them.
 */
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../root.js";
import { replaceFile } from "../text/write.js";
import { CELL_COUNT, FIXED_VALUES, IDLE_VALUES, LIMITS, WAKE_APPLICATION_BIT } from "./constants.js";
import { Cause, Cell, EventKind, RadioMode, Refusal, RoleKind } from "./enums.js";
import { DECLARATIONS, type Import, IMPORTS, IMPORTS_VERSION, OUT_OF_FUEL } from "./imports.js";
import { Fault, Guard, Trace } from "./trace.js";

const NOTICE = "Generated from tools/abi. Edit the table there, not this file.";

/** The parameters that are addresses in the policy's memory. */
const ADDRESSES = ["text", "data"];

/** By C type: the prefix of its members, and the members. */
const C_ENUMS: Record<string, [string, object]> = {
  cause: ["CAUSE", Cause],
  event_kind: ["EVENT", EventKind],
  refusal: ["REFUSAL", Refusal],
  cell: ["CELL", Cell],
  radio_mode: ["RADIO", RadioMode],
  trace: ["TRACE", Trace],
  fault: ["FAULT", Fault],
  guard: ["GUARD", Guard],
};

function upperSnake(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, "_$&").toUpperCase();
}

function members(prefix: string, values: object): [string, number][] {
  return Object.entries(values)
    .filter(([, value]) => typeof value === "number")
    .map(([name, value]) => [`${prefix}_${upperSnake(name)}`, value]);
}

const CONSTANTS: [string, number][] = [
  ...members("MAX", LIMITS),
  ...Object.entries({ CELL_COUNT, IMPORTS_VERSION, WAKE_APPLICATION_BIT }),
];

function sdkImports(): string[] {
  const declare = ({ name, params, result, doc }: Import): string => {
    const typed = params.map((param) => `${param}: ${ADDRESSES.includes(param) ? "usize" : "i32"}`);
    return `/** ${doc} */\nexport declare function ${name}(${typed.join(", ")}): ${result ?? "void"};`;
  };
  return [
    `// ${NOTICE}`,
    "// Every import that the host offers. This file's name is the imports' module name.",
    "\n// For top-level statements, which the build runs.\n",
    ...DECLARATIONS.map(declare),
    "\n// For `start` and `onEvent`.\n",
    ...IMPORTS.map(declare),
  ];
}

function sdkConstants(): string[] {
  const enums = readFileSync(new URL("enums.ts", import.meta.url), "utf8");
  return [
    `// ${NOTICE}`,
    enums.replaceAll("export enum ", "export const enum "),
    ...CONSTANTS.map(([name, value]) => `export const ${name} = ${value};`),
  ];
}

/** In wasm3's notation. */
function signature({ params, result }: Import): string {
  return `${result ? { i32: "i", i64: "I" }[result] : "v"}(${"i".repeat(params.length)})`;
}

function cList(name: string, rows: string[]): string {
  return [`#define CATNAP_${name}(X)`, ...rows.map((row) => `    X(${row})`)].join(" \\\n");
}

function cHeader(): string[] {
  const enums = Object.entries(C_ENUMS).map(([type, [prefix, values]]) => {
    const lines = members(prefix, values).map(([name, value]) => `    CATNAP_${name} = ${value},`);
    return `typedef enum {\n${lines.join("\n")}\n} catnap_${type}_t;\n`;
  });
  const published: [string, number][] = [
    ...members("ROLE", RoleKind),
    ["USER_CELLS", LIMITS.userCells],
    ["NAME_SIZE", LIMITS.nameLength + 1],
  ];
  return [
    `/* ${NOTICE} */`,
    "/* clang-format off */",
    '#pragma once\n\n#include "catnap.h"\n',
    ...enums,
    ...CONSTANTS.map(([name, value]) => `#define CATNAP_${name} ${value}`),
    "",
    cList(
      "IMPORTS",
      [...IMPORTS, OUT_OF_FUEL].map((entry) => `${entry.name}, "${signature(entry)}"`),
    ),
    "",
    cList(
      "FIXED_VALUES",
      Array.from(FIXED_VALUES, ([name, cell]) => `"${name}", ${cell}`),
    ),
    "",
    cList("IDLE_VALUES", Array.from(IDLE_VALUES, (row) => row.join(", "))),
    "\n/* catnap.h spells these out, so that it needs no generated file. */",
    ...published.map(([name, value]) => `_Static_assert(CATNAP_${name} == ${value}, "catnap.h");`),
  ];
}

const FILES: Record<string, () => string[]> = {
  "assembly/host/catnap.ts": sdkImports,
  "assembly/host/constants.ts": sdkConstants,
  "host-c/catnap/src/base/abi.h": cHeader,
};

/** The compiled tools come with their files. Only the source can be ahead of them. */
let isCurrent = !import.meta.url.endsWith(".ts");

/** Brings the generated files up to date. Call it before reading the SDK or the shim. */
export function generateAbi(): void {
  if (isCurrent) return;
  for (const [name, lines] of Object.entries(FILES)) {
    const [file, text] = [packagePath(name), `${lines().join("\n")}\n`];
    if (!existsSync(file) || readFileSync(file, "utf8") !== text) replaceFile(file, text);
  }
  isCurrent = true;
}
