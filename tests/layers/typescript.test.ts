/** `npm run lint` holds the project to its rules for imports. This shows that each rule can fail. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { scratchFolder } from "../scratch.js";

/** Each file, and what it imports a type from. */
const IMPORTS = {
  "tools/check/a.ts": "./b.js",
  "tools/check/b.ts": "./a.js",
  "tools/sim/a.ts": "../link/b.js",
  "tools/link/a.ts": "../sim/b.js",
  "tools/sim/b.ts": "../extra/a.js",
  "tools/link/b.ts": "./missing.js",
  "tools/extra/a.ts": "../../scripts/a.js",
  "tools/cli/a.ts": "../keyboard/a.js",
  "tools/keyboard/a.ts": "node:fs",
  "scripts/a.ts": "node:fs",
  "assembly/a.ts": "./policies/a",
  "assembly/policies/a.ts": "node:fs",
};

test("every rule for imports reports what it forbids", () => {
  const cwd = scratchFolder();
  for (const [file, from] of Object.entries(IMPORTS)) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), `import type { T } from "${from}";\nexport type U = T;`);
  }
  const program = packagePath("node_modules/dependency-cruiser/bin/dependency-cruise.mjs");
  const args = [program, "--config", packagePath(".dependency-cruiser.js"), "tools", "assembly"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  assert.notEqual(status, 0);
  for (const rule of [
    "no-circle-of-files: tools/check/a.ts",
    "no-circle-of-folders: tools/link",
    "sim-imports-only-lower-layers: tools/sim/a.ts",
    "every-file-has-a-layer: tools/sim/b.ts",
    "tools-import-nothing-that-is-not-shipped: tools/extra/a.ts",
    "only-extensions-import-a-device: tools/cli/a.ts",
    "sdk-imports-no-policy: assembly/a.ts",
    "imports-resolve: tools/link/b.ts",
  ]) {
    assert.ok(stdout.includes(rule), `no ${rule} in:\n${stdout}`);
  }
  assert.doesNotMatch(stdout, /link-imports-only/);
});
