import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { p256 } from "@noble/curves/nist.js";
import { createOwnerKey, ensureOwnerKey, loadSigner } from "../../tools/link/keys.js";

delete process.env.CATNAP_KEY;
const root = mkdtempSync(join(tmpdir(), "catnap keys "));
after(() => rmSync(root, { recursive: true }));
const fresh = () => mkdtempSync(join(root, "project "));

test("a build makes a key once, private and ignored, and finds it from a folder below", () => {
  const project = fresh();
  const made = ensureOwnerKey(project);
  assert.equal(made.created, true);
  if (process.platform !== "win32") assert.equal(statSync(made.path).mode & 0o077, 0);
  assert.equal(readFileSync(join(project, ".catnap", ".gitignore"), "utf8"), "*\n");
  mkdirSync(join(project, "below"));
  assert.deepEqual(ensureOwnerKey(join(project, "below")), { ...made, created: false });
  assert.notDeepEqual(ensureOwnerKey(fresh()).publicKey, made.publicKey);
});

test("a key is never overwritten", () => {
  const { path } = ensureOwnerKey(fresh());
  const before = readFileSync(path);
  assert.throws(() => createOwnerKey(path), /never overwritten/);
  assert.deepEqual(readFileSync(path), before);
  rmSync(path);
  assert.throws(() => createOwnerKey(path), /owner\.pub.*never overwritten/);
});

test("a place where no key can go is refused with the cause", () => {
  const { path } = ensureOwnerKey(fresh());
  assert.throws(() => createOwnerKey(root), /this is a folder. Name a file/);
  assert.throws(() => createOwnerKey(join(path, "key.pem")), /not a folder/);
  assert.throws(() => createOwnerKey(""), /needs a name/);
});

test("the public half is enough to build, and not to sign", () => {
  const project = fresh();
  const { publicKey } = ensureOwnerKey(project);
  const half = join(project, ".catnap", "owner.pub");
  assert.deepEqual(ensureOwnerKey(project, half).publicKey, publicKey);
  assert.throws(() => loadSigner(half), /public half/);
});

test("a key that was saved by a Windows editor still signs", () => {
  const { path, publicKey } = ensureOwnerKey(fresh());
  const pem = `\ufeff${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`;
  for (const encoding of ["utf8", "utf16le"] as const) {
    writeFileSync(path, pem, encoding);
    const message = Uint8Array.of(1, 2, 3);
    assert.ok(p256.verify(loadSigner(path).sign(message), message, publicKey, { lowS: false }));
  }
});

test("a file that cannot serve is refused with the cause", () => {
  const file = join(fresh(), "key.pem");
  assert.throws(() => ensureOwnerKey(root, file), /there is no key here/);
  const form = { type: "pkcs8", format: "pem" } as const;
  const ec = (namedCurve: string) => generateKeyPairSync("ec", { namedCurve }).privateKey;
  const cases: [string | Buffer, RegExp][] = [
    ["hello", /not a key in PEM form/],
    [ec("P-384").export(form), /secp384r1.*only P-256/],
    [generateKeyPairSync("ed25519").privateKey.export(form), /ed25519.*only P-256/],
    [ec("P-256").export({ ...form, cipher: "aes-128-cbc", passphrase: "test" }), /passphrase/],
  ];
  for (const [contents, cause] of cases) {
    writeFileSync(file, contents);
    assert.throws(() => loadSigner(file), cause);
  }
});

test("a key that is empty, cut short or changed is refused, and never made anew", () => {
  const project = fresh();
  const { path } = ensureOwnerKey(project);
  const pem = readFileSync(path, "utf8");
  // This letter is a part of the secret number.
  const changed = pem.slice(0, 84) + (pem[84] === "A" ? "B" : "A") + pem.slice(85);
  const cases: [string, RegExp][] = [
    ["", /the file is empty/],
    [" \n", /the file is empty/],
    [pem.slice(0, 100), /cut short or damaged/],
    [changed, /cut short or damaged/],
  ];
  for (const [text, cause] of cases) {
    writeFileSync(path, text);
    assert.throws(() => ensureOwnerKey(project), cause);
    assert.throws(() => loadSigner(path), cause);
    assert.equal(readFileSync(path, "utf8"), text);
  }
});
