import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { sourceFiles } from "../../scripts/built.js";

test("a change to the policy compiler makes the package stale, and a copy of wasm3 does not", () => {
  const files = sourceFiles();
  assert.ok(files.includes(join("tools", "build", "compile.ts")));
  assert.ok(files.includes(join("host-c", "wasm3", "wasm3_options.h")));
  assert.ok(!files.includes(join("host-c", "wasm3", "upstream", "m3_core.c")));
});
