/** The stack frames that wasm3 has on Xtensa, against what the shim and Kconfig reckon with. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { MAX_NESTING } from "../../tools/build/bounds.js";
import { chipFlags, compile, WASM3, WASM3_FLAGS } from "./compile.js";
import { kconfig, stackRule } from "./limits.js";

/** For the shim's frames beneath wasm3, and the C library's on top of it. */
const SHIM_AND_LIBRARY_BYTES = 2048;
/** wasm3 goes round these functions once for each block that is inside another. */
const BLOCK_CYCLE = ["CompileBlock", "CompileBlockStatements", "Compile_If", "CompileElseBlock"];

// This compiler is for the ESP8266, but told to use the windowed ABI it lays out the S3's frames.
const flags = ["-mabi=windowed", "-Os", "-freorder-blocks", "-fno-jump-tables", "-mlongcalls"];
const files = await compile(
  "xtensa-lx106-elf-gcc",
  [...flags, "-fno-builtin-memcpy", ...chipFlags("esp32s3"), ...WASM3_FLAGS, "-S"],
  WASM3,
);
const assembly = files.map((file) => readFileSync(file, "utf8")).join("");

const frames = new Map<string, number>();
const callees = new Map<string, string[]>();
for (const [, name, bytes, body] of assembly.matchAll(
  /^([\w.]+):\s+entry\s+sp, (\d+)([^]*?)\.size/gm,
)) {
  frames.set(name, Math.max(Number(bytes), frames.get(name) ?? 0));
  const called = Array.from(body.matchAll(/\scall8\s+([\w.]+)/g), ([, callee]) => callee);
  callees.set(name, [...new Set([...called, ...(callees.get(name) ?? [])])]);
}
const named = (pattern: RegExp) => [...frames.keys()].filter((name) => pattern.test(name));
// These two call through tables.
callees.get("CompileBlockStatements").push(...named(/^Compile_/));
callees
  .get(named(/^ParseModuleSection/)[0] ?? "m3_ParseModule")
  .push(...named(/^Parse(Section|Type)_/));

/** The most stack that a chain of calls takes, if it has no function twice and none of `callers`. */
function deepest(name: string, callers: string[] = []): number {
  if (!frames.has(name) || callers.includes(name)) return 0;
  const below = callees.get(name).map((callee) => deepest(callee, [...callers, name]));
  return frames.get(name) + Math.max(0, ...below);
}

test("no operation's frame on Xtensa is larger than the shim reckons with", () => {
  const allowed = stackRule().bytesPerOperation;
  const operations = named(/^op_/);
  assert.ok(operations.length > 200);
  assert.deepEqual(
    operations.filter((name) => frames.get(name) > allowed),
    [],
  );
});

test("the smallest stack that Kconfig allows can load the most deeply nested policy", (t) => {
  const bytesOf = (names: string[]) => names.reduce((sum, name) => sum + frames.get(name), 0);
  // The innermost block opens no other. A call compiles its callee only if that is another module's.
  const innermost = deepest("CompileBlockStatements", ["CompileBlock", "CompileFunction"]);
  const needs = {
    parsing: deepest("m3_ParseModule"),
    loading: deepest("m3_LoadModule"),
    // wasm3 0.9 validates a function here, before it compiles any of its blocks.
    compiling: deepest("m3_CompileModule"),
    nesting:
      bytesOf(["m3_CompileModule", "CompileFunction"]) +
      MAX_NESTING * bytesOf(BLOCK_CYCLE) +
      innermost,
  };
  t.diagnostic(`bytes: ${JSON.stringify(needs)}`);
  const smallest = kconfig("CONFIG_CATNAP_TASK_STACK", "esp32s3").min;
  for (const [step, bytes] of Object.entries(needs)) {
    assert.ok(bytes > 0 && bytes + SHIM_AND_LIBRARY_BYTES <= smallest, `${step}: ${bytes} bytes`);
  }
});
