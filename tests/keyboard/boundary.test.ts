import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packagePath } from "../../tools/root.js";

const PRODUCT_WORDS = /tower|stick(?!y)|finger(?!print)|thumb|detent|led1|scan_?ms|wait_release/i;
/** The peer's key is text, and saved flash files hold it. */
const STORED_KEY = 'ascii("a modelled tower")';

/** The lines of a folder of tools/ that match, as `file: line`. */
function linesWith(pattern: RegExp, folder: string): string[] {
  const root = packagePath("tools", folder);
  const files = readdirSync(root, { recursive: true, encoding: "utf8" });
  return files
    .filter((file) => /\.(ts|css|html)$/.test(file))
    .flatMap((file) => {
      const lines = readFileSync(join(root, file), "utf8").split("\n");
      return lines.filter((line) => pattern.test(line)).map((line) => `${file}: ${line.trim()}`);
    });
}

for (const folder of ["scenario", "report", "check", "play", "sim"]) {
  test(`tools/${folder} does not know the keyboard`, () => {
    const found = linesWith(PRODUCT_WORDS, folder).filter((line) => !line.includes(STORED_KEY));
    assert.deepEqual(found, []);
  });
}

test("the keyboard's words are found where they belong", () => {
  assert.notDeepEqual(linesWith(PRODUCT_WORDS, "keyboard"), []);
});
