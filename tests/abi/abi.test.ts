// tools/abi is the one source. The SDK, the C and the reference page are held to it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as constants from "../../tools/abi/constants.js";
import { DECLARATIONS, IMPORTS, IMPORTS_VERSION, OUT_OF_FUEL } from "../../tools/abi/imports.js";
import type { Import } from "../../tools/abi/imports.js";
import { IMAGE_FORMAT } from "../../tools/image/index.js";
import { packagePath } from "../../tools/root.js";
import { Device } from "../../tools/spec/device.js";
import { calls, declarations } from "../../tools/spec/imports.js";
import { Tables } from "../../tools/build/tables.js";

const { Cause, Cell, EventKind, LIMITS, RadioMode, Refusal, RoleKind, Unit } = constants;

const read = (...paths: string[]) =>
  paths.map((path) => readFileSync(packagePath(path), "utf8")).join("\n");
const all = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((m) => m.slice(1));
const members = (values: object) =>
  Object.entries(values).filter(([, value]) => typeof value === "number") as [string, number][];
const numbered = (rows: string[][]) => rows.map(([name, value]) => [name, Number(value)]);
const signature = ({ name, params, result }: Import) =>
  `${name}(${params.join(", ")})${result ? `: ${result}` : ""}`;

const PAGE = read("docs/sdk.md");
const HEADERS = read(
  "host-c/catnap/src/base/abi.h",
  "host-c/catnap/src/base/image.h",
  "host-c/catnap/include/catnap.h",
);

test("the SDK declares every import, as it is", () => {
  const declared = all(read("assembly/host/catnap.ts"), /function (\w+)\(([^)]*)\): (\w+);/g);
  const found = declared.map(([name, params, result]) => {
    const names = params.replace(/: (i32|usize)/g, "").match(/\w+/g) ?? [];
    return `${name}(${names.join(", ")})${result === "void" ? "" : `: ${result}`}`;
  });
  assert.deepEqual(found, [...DECLARATIONS, ...IMPORTS].map(signature));
});

test("the C binds every import, with its signature, to the function of its name", () => {
  const bound = all(read("host-c/catnap/src/runtime/imports.c"), /\{"(\w+)", "(.*)", (\w+)\}/g);
  const wanted = [...IMPORTS, OUT_OF_FUEL].map(({ name, params, result }) => {
    const letter = result ? { i32: "i", i64: "I" }[result] : "v";
    return [name, `${letter}(${"i".repeat(params.length)})`, `import_${name}`];
  });
  assert.deepEqual(bound.sort(), wanted.sort());
});

test("the test double has every import", () => {
  const [tables, memory] = [new Tables(), () => Buffer.alloc(0)];
  const device = new Device(tables, () => assert.fail());
  assert.deepEqual(
    Object.keys({ ...declarations(tables, memory), ...calls(device, memory) }),
    [...DECLARATIONS, ...IMPORTS].map(({ name }) => name),
  );
});

test("the reference page lists every import, with its meaning", () => {
  const section = PAGE.slice(PAGE.indexOf("## Imports"));
  assert.deepEqual(
    all(section, /^\| `(.*?)` +\| (.*?) +\|$/gm),
    [...DECLARATIONS, ...IMPORTS].map((entry) => [signature(entry), entry.doc]),
  );
  assert.ok(section.includes(`Version ${IMPORTS_VERSION},`));
});

test("the SDK's numbers are the same", () => {
  const text = read("assembly/host/constants.ts");
  const policyRoles = members(RoleKind).filter(([, kind]) => kind <= 4 || kind === RoleKind.Sense);
  const enums = all(text, /enum (\w+) \{([^}]*)\}/g).map(([name, body]) => [
    name,
    numbered(all(body, /^ {2}(\w+) = (\d+),/gm)),
  ]);
  const whole = Object.entries({ Cause, EventKind, Refusal, RadioMode, Cell, Unit });
  assert.deepEqual(Object.fromEntries(enums), {
    ...Object.fromEntries(whole.map(([name, values]) => [name, members(values)])),
    RoleKind: policyRoles,
  });
  const limits = read("assembly/host/constants.ts", "assembly/power.ts", "assembly/radio.ts");
  assert.deepEqual(
    numbered(all(limits, /const (WAKE_APP\w+|KEPT_WORDS|MAX_FRAME_BYTES).* = (\d+);/g)),
    [
      ["WAKE_APPLICATION_BIT", constants.WAKE_APPLICATION_BIT],
      ["KEPT_WORDS", LIMITS.keptWords],
      ["MAX_FRAME_BYTES", LIMITS.radioBytes],
    ],
  );
});

test("the C's numbers are the same", () => {
  const inC = Object.fromEntries(numbered(all(HEADERS, /\bCATNAP_(\w+)(?: =| +) ?(\d+)u?\b/g)));
  const groups = { CAUSE: Cause, EVENT: EventKind, REFUSAL: Refusal, CELL: Cell };
  const enums = Object.entries({ ...groups, RADIO: RadioMode, ROLE: RoleKind }).flatMap(
    ([prefix, values]) =>
      members(values).map(([name, value]) => [
        `${prefix}_${name.replace(/(?<=.)[A-Z]/g, "_$&").toUpperCase()}`,
        value,
      ]),
  );
  const wanted = {
    ...Object.fromEntries(enums),
    CELL_COUNT: constants.CELL_COUNT,
    USER_CELLS: constants.CELL_COUNT - Cell.User,
    WAKE_APPLICATION_BIT: constants.WAKE_APPLICATION_BIT,
    IMPORTS_VERSION,
    IMAGE_FORMAT,
    IMAGE_MAX_BYTES: LIMITS.imageBytes,
    MAX_MEMORY: LIMITS.memoryBytes,
    MAX_ROLES: LIMITS.roles,
    MAX_SETTINGS: LIMITS.settings,
    MAX_STATES: LIMITS.states,
    MAX_TIMERS: LIMITS.timers,
    KEPT_WORDS: LIMITS.keptWords,
    POLICY_FRAME_BYTES: LIMITS.radioBytes,
    NAME_SIZE: LIMITS.nameLength + 1,
    POLICY_NAME: LIMITS.policyNameLength + 1,
  };
  assert.deepEqual(Object.fromEntries(Object.keys(wanted).map((key) => [key, inC[key]])), wanted);
});

test("the reference page's numbers are the same", () => {
  for (const [name, values] of Object.entries({ Cause, EventKind, Refusal, RadioMode })) {
    const table = new RegExp(`\\| \`${name}\` +\\| Number[^]*?\\n\\n`).exec(PAGE)?.[0] ?? "";
    assert.deepEqual(numbered(all(table, /^\| `(\w+)` +\| (\d+)/gm)), members(values), name);
  }
});

test("the reference page names all that the SDK exports, and every member of its classes", () => {
  const index = read("assembly/index.ts");
  const exported = all(index, /\{(.*)\}/g).flatMap(([names]) => names.match(/\w+/g) ?? []);
  const files = all(index, /from "\.\/(.*)"/g).map(([file]) => `assembly/${file}.ts`);
  const bodies = read(...files, "assembly/testing/index.ts").match(/^export class [^]*?^\}/gm);
  const names = all(bodies?.join("\n") ?? "", /^ {2}(?:static |get |set |readonly )*(\w+)[(<:]/gm);
  assert.ok(names.length > 80);
  const missing = [
    ...exported.filter((name) => !new RegExp(`\`[^\`]*\\b${name}\\b`).test(PAGE)),
    ...names.flat().filter((name) => name !== "constructor" && !PAGE.includes(`.${name}`)),
  ];
  assert.deepEqual(missing, []);
});
