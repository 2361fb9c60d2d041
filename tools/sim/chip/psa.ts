/** The PSA Crypto calls of a signature check (components/mbedtls), with real arithmetic. */
import { p256 } from "@noble/curves/nist.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { type Peripheral, reject } from "./peripheral.js";

const NOT_PERMITTED = -133;
const INVALID_ARGUMENT = -135;
const INVALID_HANDLE = -136;
const BAD_STATE = -137;
const INSUFFICIENT_MEMORY = -141;
const INVALID_SIGNATURE = -149;

const SHA_256 = 0x02000009;
const ECDSA_SHA_256 = 0x06000609;
const P256_PUBLIC_KEY = 0x4112;
const USAGE_VERIFY_HASH = 0x2000;
const HASH_BYTES = 32;
const SIGNATURE_BYTES = 64;
const KEY_SLOTS = 32;

interface Key {
  point: Uint8Array;
  mayVerify: boolean;
}

/** Every cold boot checks the same signature, and a search boots thousands of times. */
const results = new Map<string, boolean>();
const MAX_RESULTS = 1000;

function verify(signature: Uint8Array, hash: Uint8Array, point: Uint8Array): boolean {
  const inputs = [signature, hash, point].map(bytesToHex).join();
  const valid =
    results.get(inputs) ?? p256.verify(signature, hash, point, { prehash: false, lowS: false });
  if (results.size === MAX_RESULTS) results.clear();
  results.set(inputs, valid);
  return valid;
}

export class Psa implements Peripheral {
  state = { started: false, keys: new Map<number, Key>(), verifications: 0 };

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
  ) {}

  readonly imports = {
    psa_crypto_init: (): void => void (this.state.started = true),

    psa_hash_compute: (
      algorithm: number,
      input: number,
      size: number,
      hash: number,
      room: number,
      written: number,
    ): void => {
      const { core } = this;
      this.checkStarted();
      if (algorithm !== SHA_256 || room < HASH_BYTES) {
        reject(INVALID_ARGUMENT, "not SHA-256, or no room for it");
      }
      core.firmware.bytes.set(sha256(core.firmware.read(input, size)), hash);
      core.firmware.setU32(written, HASH_BYTES);
    },

    psa_import_key: (attributes: number, data: number, size: number, out: number): void => {
      const { core } = this;
      const { keys } = this.state;
      this.checkStarted();
      const [type, usage, algorithm] = core.firmware.fields(attributes, 3);
      const point = core.firmware.read(data, size);
      if (type !== P256_PUBLIC_KEY || !p256.utils.isValidPublicKey(point, false)) {
        reject(INVALID_ARGUMENT, "not an uncompressed P-256 point");
      }
      if (keys.size === KEY_SLOTS) reject(INSUFFICIENT_MEMORY, "every key slot is in use");
      const id = Math.max(0, ...keys.keys()) + 1;
      const mayVerify = (usage & USAGE_VERIFY_HASH) !== 0 && algorithm === ECDSA_SHA_256;
      keys.set(id, { point, mayVerify });
      core.firmware.setU32(out, id);
    },

    psa_destroy_key: (id: number): void => {
      if (id !== 0 && !this.state.keys.delete(id)) reject(INVALID_HANDLE, "there is no such key");
    },

    psa_verify_hash: (
      id: number,
      algorithm: number,
      hash: number,
      hashSize: number,
      signature: number,
      signatureSize: number,
    ): number | void => {
      const { core } = this;
      const key = this.state.keys.get(id);
      if (!key?.mayVerify || algorithm !== ECDSA_SHA_256) {
        reject(NOT_PERMITTED, "the key is not meant for this");
      }
      this.state.verifications++;
      this.cpu.spin(core.facts.verifyUs);
      const rs = core.firmware.read(signature, signatureSize);
      const digest = core.firmware.read(hash, hashSize);
      if (signatureSize !== SIGNATURE_BYTES || !verify(rs, digest, key.point))
        return INVALID_SIGNATURE;
    },
  };

  halt(): void {
    this.state.started = false;
    this.state.keys.clear();
  }

  /** ESP-IDF 6 starts PSA before app_main; 5.5 does not. */
  private checkStarted(): void {
    if (!this.state.started) reject(BAD_STATE, "psa_crypto_init has not been called");
  }
}
