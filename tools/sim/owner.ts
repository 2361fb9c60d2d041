import { p256 } from "@noble/curves/nist.js";

/**
 * The key pair that owns every simulated chip by default. Its secret is the number 1, so that runs
 * repeat exactly and nobody mistakes it for a real key. Firmware builds never see it.
 */
export const SIMULATION_KEY = {
  secret: p256.Point.Fn.toBytes(1n),
  publicKey: p256.Point.BASE.toBytes(false),
};
