import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { decodeLines, decodeText } from "../../tools/text/decode.js";
import { readText } from "../../tools/text/read.js";
import { scratchFolder } from "../scratch.js";

const TEXT = "# café\nboard x\n10s tap button\n";
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const utf32le = (text) =>
  Buffer.from(Uint32Array.from(text, (c: string) => c.charCodeAt(0)).buffer);

const SAVED = {
  "UTF-8": Buffer.from(TEXT),
  "UTF-8 with a mark": Buffer.from(`\ufeff${TEXT}`),
  "UTF-16LE with a mark": Buffer.from(`\ufeff${TEXT}`, "utf16le"),
  "UTF-16LE": Buffer.from(TEXT, "utf16le"),
  "UTF-16BE with a mark": utf16be(`\ufeff${TEXT}`),
  "UTF-16BE": utf16be(TEXT),
  "UTF-32LE with a mark": utf32le(`\ufeff${TEXT}`),
  "UTF-32BE": utf32le(TEXT).swap32(),
  "Latin-1": Buffer.from(TEXT, "latin1"),
  CRLF: Buffer.from(TEXT.replaceAll("\n", "\r\n")),
  CR: Buffer.from(TEXT.replaceAll("\n", "\r")),
  "Ctrl-Z at the end": Buffer.from(`${TEXT}\x1a`),
};

for (const [form, bytes] of Object.entries(SAVED)) {
  test(`${form} reads as the same text`, () => assert.equal(decodeText(bytes, "f"), TEXT));
}

test("a line ending or a character split between chunks is whole", () => {
  for (let pad = 65530; pad < 65540; pad++) {
    const first = "x".repeat(pad - 40000);
    const bytes = Buffer.from(`${"y".repeat(39998)}\r\n${first}é\r\nlast`);
    assert.deepEqual([...decodeLines(bytes, "f")].slice(1), [`${first}é`, "last"]);
  }
});

test("binary data and endless lines are refused with their line", () => {
  assert.throws(
    () => decodeText(Buffer.from("one\ntwo words\0here"), "f"),
    /f:2: this is not text/,
  );
  assert.throws(
    () => [...decodeLines(Buffer.alloc(1 << 20, "a"), "f")],
    /f:1: this line is over the limit/,
  );
});

const folder = scratchFolder();

test("a missing file, a folder and a file over the limit each name their cause", () => {
  const large = join(folder, "large");
  writeFileSync(large, "");
  truncateSync(large, 2 << 20);
  assert.throws(
    () => readText(join(folder, "none"), "board", 100),
    /cannot read the board: there is no such file/,
  );
  assert.throws(() => readText(folder, "board", 100), /it is a folder/);
  assert.throws(() => readText(large, "board", 1 << 20), /over the limit of 1 MiB/);
});
