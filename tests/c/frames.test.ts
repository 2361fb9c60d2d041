import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { MAX_NESTING } from "../../tools/build/bounds.js";
import { packagePath } from "../../tools/root.js";
import { chipFlags, make, WASM3, WASM3_FLAGS } from "./compile.js";

const read = (file: string) => readFileSync(packagePath(file), "utf8");

// This compiler is for the ESP8266, but told to use the windowed ABI it lays out the S3's frames.
const source = WASM3.filter((file) => file.endsWith("m3_compile.c"));
const flags = ["-mabi=windowed", "-Os", "-freorder-blocks", "-fno-jump-tables", "-mlongcalls"];
const assembly = await make(
  "frames.s",
  "xtensa-lx106-elf-gcc",
  [...flags, "-fno-builtin-memcpy", ...chipFlags("esp32s3"), ...WASM3_FLAGS, "-S", ...source],
  [readFileSync(source[0]), ...["options", "copy"].map((h) => read(`host-c/wasm3/wasm3_${h}.h`))],
);
const entries = readFileSync(assembly, "utf8").matchAll(/^([\w.]+):\s+entry\s+sp, (\d+)/gm);
const frames = new Map([...entries].map(([, name, bytes]) => [name, Number(bytes)]));

test("no operation's frame on Xtensa is larger than the shim reckons with", () => {
  const rule = /ESP32S3\n#define CATNAP_STACK_PER_OPERATION (\d+)/;
  const allowed = Number(rule.exec(read("host-c/catnap/src/image.h"))?.[1]);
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
  const smallest = /CATNAP_TASK_STACK[^]*?range (\d+)/.exec(read("host-c/catnap/Kconfig"))?.[1];
  const shimAndLeaves = 2048;
  assert.ok(MAX_NESTING * perBlock + shimAndLeaves <= Number(smallest), `${perBlock} a block`);
});
