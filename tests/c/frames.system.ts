import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { MAX_NESTING } from "../../tools/build/bounds.js";
import { chipFlags, compile, WASM3, WASM3_FLAGS } from "./compile.js";
import { kconfig, stackRule } from "./limits.js";

// This compiler is for the ESP8266, but told to use the windowed ABI it lays out the S3's frames.
const source = WASM3.filter((file) => file.endsWith("m3_compile.c"));
const flags = ["-mabi=windowed", "-Os", "-freorder-blocks", "-fno-jump-tables", "-mlongcalls"];
const [assembly] = await compile(
  "xtensa-lx106-elf-gcc",
  [...flags, "-fno-builtin-memcpy", ...chipFlags("esp32s3"), ...WASM3_FLAGS, "-S"],
  source,
);
const entries = readFileSync(assembly, "utf8").matchAll(/^([\w.]+):\s+entry\s+sp, (\d+)/gm);
const frames = new Map([...entries].map(([, name, bytes]) => [name, Number(bytes)]));

test("no operation's frame on Xtensa is larger than the shim reckons with", () => {
  const allowed = stackRule().bytesPerOperation;
  const operations = [...frames].filter(([name]) => name.startsWith("op_"));
  assert.ok(operations.length > 200);
  assert.deepEqual(
    operations.filter(([, bytes]) => !(bytes <= allowed)),
    [],
  );
});

test("the smallest stack that Kconfig allows can load the most deeply nested policy", () => {
  const cycle = ["CompileBlock", "CompileBlockStatements", "Compile_If", "CompileElseBlock"];
  const perBlock = cycle.reduce((sum, name) => sum + (frames.get(name) ?? NaN), 0);
  const smallest = kconfig("CONFIG_CATNAP_TASK_STACK", "esp32s3").min;
  const shimAndLeaves = 2048;
  assert.ok(MAX_NESTING * perBlock + shimAndLeaves <= smallest, `${perBlock} a block`);
});
