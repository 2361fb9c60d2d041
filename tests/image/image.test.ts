import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { RoleKind, Unit } from "../../tools/abi/constants.js";
import { loadPolicy } from "../../tools/build/index.js";
import { InputError } from "../../tools/errors.js";
import { decodeImage, encodeImage, type PolicyContents } from "../../tools/image/index.js";
import { scratchFolder } from "../scratch.js";

const CONTENTS: PolicyContents = {
  name: "lamp",
  version: 7,
  roles: [{ name: "button", kind: RoleKind.Input }],
  settings: [{ name: "offset", initial: -1, min: -2, max: 3, unit: Unit.Millivolts }],
  states: ["LIT"],
  values: [],
  importsVersion: 1,
  timerCount: 2,
  memoryBytes: 0x108,
  valueStackBytes: 0x50,
  nativeDepth: 0x21,
  module: Uint8Array.of(0xaa, 0xbb),
};
const { bytes: IMAGE } = encodeImage(CONTENTS);

/** The image with some bytes changed, and a hash that matches again. */
function altered(at: number, ...values: number[]): Uint8Array {
  const bytes = IMAGE.slice();
  bytes.set(values, at);
  bytes.set(createHash("sha256").update(bytes.subarray(0, -32)).digest(), bytes.length - 32);
  return bytes;
}

test("format 1 is laid out as released", () => {
  const name = (text: string, size = 16) => Buffer.from(text.padEnd(size, "\0")).toString("hex");
  const fields = `434e4150 0100 0100 a6000000 02000000 07000000 21000000 0801 5000 01 01 01 02
    ${name("lamp", 32)} ${name("button")} 01000000
    ${name("offset")} ffffffff feffffff 03000000 03000000 ${name("LIT")} aabb`;
  const body = Buffer.from(fields.replace(/\s/g, ""), "hex");
  const hash = createHash("sha256").update(body).digest();
  assert.deepEqual(Buffer.from(IMAGE), Buffer.concat([body, hash]));
});

test("an image reads back as it was written, wherever it lies in a buffer", () => {
  const shifted = Uint8Array.of(0, ...IMAGE).subarray(1);
  assert.deepEqual(decodeImage(shifted), { ...CONTENTS, bytes: IMAGE });
});

test("every flipped bit and every cut is refused", () => {
  for (let bit = 0; bit < IMAGE.length * 8; bit++) {
    const bytes = IMAGE.slice();
    bytes[bit >> 3] ^= 1 << (bit & 7);
    assert.throws(() => decodeImage(bytes), InputError, `bit ${bit}`);
  }
  for (let length = 0; length < IMAGE.length; length++) {
    assert.throws(() => decodeImage(IMAGE.subarray(0, length)), InputError, `${length} bytes`);
  }
});

for (const [what, bytes, message] of [
  ["a later format", altered(4, 3), /format 3 .* reads formats up to 2/],
  ["later imports", altered(6, 9), /imports version 9/],
  ["a size over the limit", altered(8, 1, 0x80), /32769 bytes; the limit is 32768/],
  ["tables that overrun it", altered(28, 2), /do not add up/],
  ["a control character in a name", altered(64, 0x1b), /name/],
  ["an empty name", altered(32, 0), /name/],
  ["a name with no end", altered(64, ...Buffer.from("x".repeat(16))), /name/],
  ["an unknown kind of role", altered(80, 77), /role "button"/],
  ["a default out of range", altered(100, 9, 0, 0, 0), /setting "offset"/],
  ["an unknown unit", altered(112, 9), /setting "offset"/],
] as const) {
  test(`an image with ${what} is refused, though its hash matches`, () => {
    assert.throws(() => decodeImage(bytes, "a.catnap"), { name: "InputError", message });
  });
}

test("any header is read or refused, and never crashes the reader", () => {
  const property = fc.property(fc.nat(IMAGE.length - 33), fc.nat(255), (at, value) => {
    try {
      assert.equal(decodeImage(altered(at, value)).module.length, 2);
    } catch (error) {
      assert.ok(error instanceof InputError, String(error));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("an image's file is a policy, once its module has passed the gate", async () => {
  const file = join(scratchFolder(), "saved.bin");
  const tower = { ...(await loadPolicy("tower")) };
  delete tower.origin;
  writeFileSync(file, tower.bytes);
  assert.deepEqual(await loadPolicy(file), tower);
  writeFileSync(file, IMAGE);
  await assert.rejects(loadPolicy(file), /not valid WebAssembly/);
});
