import { p256 } from "@noble/curves/nist.js";
import { SIMULATION_KEY } from "../sim/owner.js";

/** Whoever may change a device. */
export interface Signer {
  /** A P-256 point: 0x04, X, Y. */
  publicKey: Uint8Array;
  /** ECDSA over the SHA-256 of `message`, as r and s of 32 bytes each. */
  sign(message: Uint8Array): Uint8Array;
}

/** Signs as the owner of every chip in a scenario. */
export const SIMULATION_SIGNER: Signer = {
  publicKey: SIMULATION_KEY.publicKey,
  sign: (message) => p256.sign(message, SIMULATION_KEY.secret),
};
