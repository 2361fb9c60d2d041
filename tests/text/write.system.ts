/** These tests need a POSIX shell, symbolic links and permission bits. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { lstatSync, mkdtempSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { replaceFile } from "../../tools/text/write.js";
import { scratchFolder } from "../scratch.js";

const scratch = scratchFolder();
const fresh = (): string => mkdtempSync(join(scratch, "write "));

test("a write that fails half-way leaves the old file, or none, and no draft", () => {
  const folder = fresh();
  replaceFile(join(folder, "old"), "before");
  const script = `import * as write from "${import.meta.resolve("../../tools/text/write.js")}";
    for (const [how, file] of [["replaceFile", "old"], ["createFile", "new"]]) {
      try { write[how](file, new Uint8Array(64 << 20)); } catch ({ code }) { console.log(code); }
    }`;
  const node = [process.execPath, "--import", import.meta.resolve("tsx"), "--input-type=module"];
  // The shell limits the size of files, as a disk that fills up would.
  const { stdout } = spawnSync("sh", ["-c", 'ulimit -f 2048; exec "$@"', "sh", ...node], {
    cwd: folder,
    input: script,
    encoding: "utf8",
  });
  assert.equal(stdout, "EFBIG\nEFBIG\n");
  assert.deepEqual(readdirSync(folder), ["old"]);
  assert.equal(readFileSync(join(folder, "old"), "utf8"), "before");
});

test("replacing keeps a symbolic link and the file's permissions", () => {
  const [file, link] = [join(fresh(), "below", "file"), join(fresh(), "link")];
  symlinkSync(file, link);
  replaceFile(link, "one", 0o600);
  replaceFile(link, "two");
  assert.ok(lstatSync(link).isSymbolicLink());
  assert.deepEqual([readFileSync(file, "utf8"), statSync(file).mode & 0o777], ["two", 0o600]);
});
