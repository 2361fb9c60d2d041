/** The PSA Crypto calls of a signature check (components/mbedtls), with real arithmetic. */
import { p256 } from "@noble/curves/nist.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Chip } from "./chip.js";
import type { Peripheral } from "./peripheral.js";

const SUCCESS = 0;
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
const verdicts = new Map<string, boolean>();
const MAX_VERDICTS = 1000;

function verify(signature: Uint8Array, hash: Uint8Array, point: Uint8Array): boolean {
  const question = [signature, hash, point].map(bytesToHex).join();
  const verdict =
    verdicts.get(question) ?? p256.verify(signature, hash, point, { prehash: false, lowS: false });
  if (verdicts.size === MAX_VERDICTS) verdicts.clear();
  verdicts.set(question, verdict);
  return verdict;
}

export class Psa implements Peripheral {
  state = { started: false, keys: new Map<number, Key>(), verifications: 0 };

  constructor(private readonly chip: Chip) {}

  readonly imports = {
    psa_crypto_init: (): number => {
      this.state.started = true;
      return SUCCESS;
    },

    psa_hash_compute: (
      algorithm: number,
      input: number,
      size: number,
      hash: number,
      room: number,
      written: number,
    ): number => {
      const { chip } = this;
      if (!this.state.started) return this.notStarted("psa_hash_compute");
      if (algorithm !== SHA_256 || room < HASH_BYTES) {
        return chip.reject(INVALID_ARGUMENT, "psa_hash_compute", "not SHA-256, or no room for it");
      }
      chip.firmware.bytes.set(sha256(chip.firmware.read(input, size)), hash);
      chip.firmware.setU32(written, HASH_BYTES);
      return SUCCESS;
    },

    psa_import_key: (attributes: number, data: number, size: number, out: number): number => {
      const { chip } = this;
      const { keys } = this.state;
      if (!this.state.started) return this.notStarted("psa_import_key");
      const [type, usage, algorithm] = [0, 4, 8].map((at) => chip.firmware.u32(attributes + at));
      const point = chip.firmware.read(data, size);
      if (type !== P256_PUBLIC_KEY || !p256.utils.isValidPublicKey(point, false)) {
        return chip.reject(INVALID_ARGUMENT, "psa_import_key", "not an uncompressed P-256 point");
      }
      if (keys.size === KEY_SLOTS) {
        return chip.reject(INSUFFICIENT_MEMORY, "psa_import_key", "every key slot is in use");
      }
      const id = Math.max(0, ...keys.keys()) + 1;
      const mayVerify = (usage & USAGE_VERIFY_HASH) !== 0 && algorithm === ECDSA_SHA_256;
      keys.set(id, { point, mayVerify });
      chip.firmware.setU32(out, id);
      return SUCCESS;
    },

    psa_destroy_key: (id: number): number =>
      id === 0 || this.state.keys.delete(id)
        ? SUCCESS
        : this.chip.reject(INVALID_HANDLE, "psa_destroy_key", "there is no such key"),

    psa_verify_hash: (
      id: number,
      algorithm: number,
      hash: number,
      hashSize: number,
      signature: number,
      signatureSize: number,
    ): number => {
      const { chip } = this;
      const key = this.state.keys.get(id);
      if (!key?.mayVerify || algorithm !== ECDSA_SHA_256) {
        return chip.reject(NOT_PERMITTED, "psa_verify_hash", "the key is not meant for this");
      }
      this.state.verifications++;
      chip.cpu.spin(chip.facts.verifyUs);
      const [rs, digest] = [
        chip.firmware.read(signature, signatureSize),
        chip.firmware.read(hash, hashSize),
      ];
      const genuine = signatureSize === SIGNATURE_BYTES && verify(rs, digest, key.point);
      return genuine ? SUCCESS : INVALID_SIGNATURE;
    },
  };

  halt(): void {
    this.state.started = false;
    this.state.keys.clear();
  }

  /** ESP-IDF 6 starts PSA before app_main; 5.5 does not. */
  private notStarted(call: string): number {
    return this.chip.reject(BAD_STATE, call, "psa_crypto_init has not been called");
  }
}
