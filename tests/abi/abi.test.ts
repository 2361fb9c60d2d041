// The SDK's and the shim's numbers are generated from tools/abi. The reference page is written by hand.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Cause, EventKind, RadioMode, Refusal } from "../../tools/abi/constants.js";
import { IMPORT_MODULE, IMPORTS } from "../../tools/abi/imports.js";
import { Trace } from "../../tools/abi/trace.js";
import { loadPolicy } from "../../tools/build/index.js";
import { packagePath } from "../../tools/root.js";
import { save } from "../build/authoring.js";
import { boot } from "../update/bench.js";

const read = (...paths: string[]) =>
  paths.map((path) => readFileSync(packagePath(path), "utf8")).join("\n");
const all = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((m) => m.slice(1));
const members = (values: object) =>
  Object.entries(values).filter(([, value]) => typeof value === "number") as [string, number][];
const numbered = (rows: string[][]) => rows.map(([name, value]) => [name, Number(value)]);

const PAGE = read("docs/sdk.md", "docs/statecharts.md", "docs/specs.md");

test("a policy can take every import of the table from the SDK, and the shim links each", async () => {
  const calls = IMPORTS.map(({ name, params }) => `host.${name}(${params.map(() => 0)});`);
  const image = await loadPolicy(
    save(`import * as host from "catnap-esp32/assembly/host/catnap";
      export function start(): void {}
      export function onEvent(event: i32): void { if (event == 0) { ${calls.join("")} } }`),
  );
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(image.module));
  for (const { name } of IMPORTS)
    assert.ok(
      imported.some((entry) => entry.module === IMPORT_MODULE && entry.name === name),
      name,
    );
  const bench = await boot("xiao-c6-pulser", { policy: image });
  assert.deepEqual(bench.traced(Trace.PolicyStarted), [Cause.PowerOn]);
  assert.deepEqual(bench.traced(Trace.Fault), []);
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
    ...names
      .flat()
      .filter((name) => !["constructor", "asTarget"].includes(name) && !PAGE.includes(`.${name}`)),
  ];
  assert.deepEqual(missing, []);
});
