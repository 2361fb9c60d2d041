import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createFile } from "../../tools/text/write.js";
import { scratchFolder } from "../scratch.js";

test("creating never replaces a file", () => {
  const file = join(scratchFolder(), "file");
  createFile(file, "one");
  assert.throws(() => createFile(file, "two"), { code: "EEXIST" });
  assert.equal(readFileSync(file, "utf8"), "one");
});
