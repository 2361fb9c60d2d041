import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32 as zlibCrc32 } from "node:zlib";
import fc from "fast-check";
import { crc32 } from "../../tools/link/crc32.js";
import { encodeFrame, Splitter } from "../../tools/link/framing.js";

const SEEDED = { seed: 5 };
const message = fc.uint8Array({ minLength: 1, maxLength: 248, size: "max" });

function split(...pieces: (Uint8Array | string)[]) {
  const seen: (Uint8Array | string)[] = [];
  const splitter = new Splitter({ message: (m) => seen.push(m), line: (l) => seen.push(l) });
  for (const piece of pieces) splitter.feed(typeof piece === "string" ? Buffer.from(piece) : piece);
  return seen;
}

test("the CRC is zlib's", () => {
  fc.assert(
    fc.property(message, (bytes) => crc32(bytes) === zlibCrc32(bytes)),
    SEEDED,
  );
});

test("a frame in the middle of a log line leaves both whole, however it is cut up", () => {
  const property = fc.property(message, fc.nat(), (bytes, at) => {
    const frame = encodeFrame(bytes);
    const halves = [frame.slice(0, at % frame.length), frame.slice(at % frame.length)];
    assert.deepEqual(split("state ", ...halves, "IDLE\r\n"), [bytes, "state IDLE"]);
  });
  fc.assert(property, SEEDED);
});

test("a log line in the middle of a frame costs that frame and nothing after it", () => {
  const property = fc.property(message, fc.nat(), (bytes, place) => {
    const frame = encodeFrame(bytes);
    const at = 1 + (place % (frame.length - 1));
    const seen = split(frame.slice(0, at), "oops\n", frame.slice(at), "next\n", frame);
    assert.deepEqual(seen, ["next", bytes]);
  });
  fc.assert(property, SEEDED);
});

test("a changed bit is noticed", () => {
  const frame = encodeFrame(Buffer.from("hello"));
  frame[2] ^= 4;
  assert.deepEqual(split(frame), []);
});

test("the log cannot drive the terminal", () => {
  assert.deepEqual(split("\x1b[0;32mgreen\x1b[0m \x1b]0;title\x07\n"), ["green ?]0;title?"]);
});
