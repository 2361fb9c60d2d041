/** frame.c under the sanitizers, and the modelled tower's codec, against docs/keyboard.md. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import fc from "fast-check";
import { packagePath } from "../../tools/root.js";
import {
  decodeReport,
  encodeStatus,
  InputKind,
  keyName,
} from "../../tools/keyboard/model/frames.js";
import { Port } from "../../tools/sim/peer.js";
import { chipFlags, compile, make } from "../c/compile.js";

const SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const sources = ["host-c/link/frame.c", "host-c/link/input.c", "tests/radio/codec.c"];
const flags = [...SANITIZE, ...chipFlags("esp32s3")];
const objects = await compile(
  "clang",
  flags,
  sources.map((file) => packagePath(file)),
);
const codec = await make("codec", "clang", [...SANITIZE, ...objects]);

const hex = (bytes: ArrayLike<number>) => Buffer.from(Uint8Array.from(bytes)).toString("hex");
const bytesOf = (text: string) => [...Buffer.from(text.replaceAll(" ", ""), "hex")];
const decode = (frame: number[]) => decodeReport(Uint8Array.of(Port.Application, ...frame));

/** "" for a frame that the firmware refuses. */
function rewritten(frames: number[][]) {
  const input = frames.map((frame) => `${hex(frame)}\n`).join("");
  return execFileSync(codec, { input, encoding: "utf8", maxBuffer: 1 << 26 })
    .split("\n")
    .slice(0, -1);
}

const REPORT = bytesOf("01 01 78563412 feffffff 1e f6 02 23 b2 010500 022300 0300ff 04649c");
const STATUS = bytesOf("01 02 78563412 02000000 03 07");

const byte = fc.nat(255);
const input = fc.oneof(
  fc.tuple(fc.constantFrom(1, 2), byte, fc.constant(0)),
  fc.tuple(fc.integer({ min: 3, max: 255 }), byte, byte),
);
const reports = fc
  .tuple(
    fc.array(byte, { minLength: 10, maxLength: 10 }),
    fc.uniqueArray(byte, { maxLength: 64, size: "max" }),
    fc.array(input, { maxLength: 40, size: "max" }),
  )
  .map(([header, held, inputs]) => [
    1,
    1,
    ...header,
    held.length,
    ...held.sort((a, b) => a - b),
    ...inputs.flat(),
  ]);

test("the bytes of version 1", () => {
  assert.deepEqual(rewritten([REPORT, STATUS]), [hex(REPORT), hex(STATUS)]);
  const { inputs, ...rest } = decode(REPORT)!;
  assert.deepEqual(rest, {
    session: 0x12345678,
    first: 2 ** 32 - 2,
    before: { keys: [0x23, 0xb2], stickX: 30, stickY: -10 },
  });
  assert.deepEqual(rest.before.keys.map(keyName), ["finger.2.3", "thumb.3.2"]);
  assert.deepEqual(
    inputs.map(({ kind, key, x, y }) => (kind <= InputKind.Release ? [kind, key] : [kind, x, y])),
    [
      [InputKind.Press, 5],
      [InputKind.Release, 0x23],
      [InputKind.Wheel, 0, -1],
      [InputKind.Stick, 100, -100],
    ],
  );
  const status = encodeStatus({ session: 0x12345678, next: 2, layer: 7, capsLock: true });
  assert.deepEqual([...status], [Port.Application, ...STATUS]);
});

test("any report comes back as it was", () => {
  const frames = fc.sample(reports, { seed: 1, numRuns: 1000 });
  assert.deepEqual(rewritten(frames), frames.map(hex));
});

test("another version or kind, a cut frame and too many inputs are refused", () => {
  const cuts = (frame: number[]) => frame.map((_, size) => frame.slice(0, size));
  const frames = [
    ...[REPORT, STATUS].flatMap((frame) => [frame.with(0, 0), frame.with(0, 2), frame.with(1, 3)]),
    ...cuts(STATUS),
    ...cuts(REPORT).filter(({ length }) => length < 15 || length % 3 !== 0),
    [...REPORT.slice(0, 15), ...Array<number>(41 * 3).fill(1)],
  ];
  assert.deepEqual(new Set(rewritten(frames)), new Set([""]));
});

test("a status with more bytes or flags than this version knows is understood", () => {
  assert.deepEqual(rewritten([[...STATUS.with(10, 0xff), 9, 9]]), [hex(STATUS)]);
});

test("both codecs take and refuse the same damaged reports", () => {
  const damaged = fc
    .tuple(reports, fc.nat(14), byte, fc.array(byte, { maxLength: 6 }), fc.nat(6))
    .map(([frame, at, value, tail, cut]) =>
      [...frame.with(Math.min(at, 12), value), ...tail].slice(0, -cut || undefined),
    )
    .filter((frame) => frame[1] !== 2);
  const frames = fc.sample(damaged, { seed: 1, numRuns: 3000 });
  const taken = rewritten(frames).map((text) => text !== "");
  assert.deepEqual(
    frames.map((frame) => decode(frame) !== undefined),
    taken,
  );
  assert.ok(taken.includes(true) && taken.includes(false));
});
