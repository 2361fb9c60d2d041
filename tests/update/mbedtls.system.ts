/** The device's verify.c, linked with a real Mbed TLS, against what the tools sign. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { generateAbi } from "../../tools/abi/generate.js";
import { chipDefines } from "../../tools/chips/index.js";
import { loadPolicy } from "../../tools/build/index.js";
import { createOwnerKey, loadSigner } from "../../tools/link/keys.js";
import { Action, encodeCommand } from "../../tools/link/protocol.js";
import { SIMULATION_SIGNER } from "../../tools/link/signer.js";
import { packagePath } from "../../tools/root.js";

const folder = mkdtempSync(join(tmpdir(), "catnap-mbedtls-"));
after(() => rmSync(folder, { recursive: true }));

const program = join(folder, "verify");
// The simulator's declarations come last, so that psa/crypto.h is the library's own.
const flags = "-Ihost-c/catnap/include -Ihost-c/catnap/src -idirafter host-c/sim/include";
const sources = "tests/c/verify_main.c host-c/catnap/src/update/verify.c -lmbedcrypto";
const line = `-Wall -Werror ${chipDefines("esp32c6").join(" ")} -fsanitize=address,undefined ${flags} ${sources}`;
generateAbi();
execFileSync("clang", [...line.split(" "), "-o", program], { cwd: packagePath() });

const owner = loadSigner(createOwnerKey(join(folder, "owner.pem")).path);
const image = (await loadPolicy("pulser")).bytes;
const what = { action: Action.Push, value: image.length, argument: image.subarray(-32) };
const signedBy = (signer = owner) => encodeCommand(what, "5a".repeat(20), signer);
const genuine = { key: owner.publicKey, command: signedBy(), image };

function verdicts(changes: Partial<typeof genuine>[]) {
  const input = changes.flatMap((change) => {
    const { key, command, image } = { ...genuine, ...change };
    return [key, command, new Uint8Array(Uint32Array.of(image.length).buffer), image];
  });
  const output = execFileSync(program, { input: Buffer.concat(input), encoding: "utf8" });
  const lines = output.trim().split("\n");
  assert.equal(lines.length, changes.length);
  return [...new Set(lines)];
}

const flipped = (bytes: Uint8Array, at: number) => bytes.map((b, i) => (i === at ? b ^ 1 : b));

test("it accepts the owner's signatures, with a high s or a low one", () => {
  // More of them than PSA has key slots, so a key that was not destroyed would show.
  const signed = Array.from({ length: 40 }, () => ({ command: signedBy() }));
  const simulated = { key: SIMULATION_SIGNER.publicKey, command: signedBy(SIMULATION_SIGNER) };
  assert.deepEqual(verdicts([...signed, simulated]), ["1 1"]);
});

test("it refuses a command with any byte changed", () => {
  const changed = [...genuine.command.keys()].map((at) => flipped(genuine.command, at));
  assert.deepEqual(verdicts(changed.map((command) => ({ command }))), ["0 1", "0 0"]);
});

test("it refuses another's signature, none at all, and a key that is off the curve", () => {
  const cases = [
    { command: signedBy(SIMULATION_SIGNER) },
    { command: genuine.command.slice().fill(0, 64) },
    { command: genuine.command.slice().fill(0xff, 64) },
    { key: flipped(owner.publicKey, 40) },
  ];
  assert.deepEqual(verdicts(cases), ["0 1"]);
});

test("it refuses an image that is changed, cut short or another", async () => {
  const images = [0, 100, image.length - 33, image.length - 1].map((at) => flipped(image, at));
  images.push(image.slice(0, -1), image.slice(-32), (await loadPolicy("keyboard")).bytes.slice());
  assert.deepEqual(verdicts(images.map((image) => ({ image }))), ["1 0"]);
});
