import { p256 } from "@noble/curves/nist.js";

/** Whoever may change a device. */
export interface Signer {
  /** A P-256 point: 0x04, X, Y. */
  publicKey: Uint8Array;
  /** ECDSA over the SHA-256 of `message`, as r and s of 32 bytes each. */
  sign(message: Uint8Array): Uint8Array;
}

/**
 * The owner of every chip in a scenario. Its secret is the number 1, so that runs repeat exactly
 * and nobody mistakes it for a key. Firmware builds never see it.
 */
export const SIMULATION_SIGNER: Signer = {
  publicKey: p256.Point.BASE.toBytes(false),
  sign: (message) => p256.sign(message, p256.Point.Fn.toBytes(1n)),
};
