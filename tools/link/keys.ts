/** The owner's key pair on disk: owner.pem signs, owner.pub goes into the firmware. */
import { createPrivateKey, createPublicKey, generateKeyPairSync, sign, verify } from "node:crypto";
import type { KeyObject } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../text/read.js";
import { createFile } from "../text/write.js";
import { makeStateFolder, stateFolder } from "./folder.js";
import type { Signer } from "./signer.js";

const MAX_KEY_FILE_BYTES = 16 * 1024;

const NO_KEY = "this is not a key in PEM form. `catnap keygen` makes one";
const RESTORE = "Restore it from a copy: devices that trust this key take no other";
const DAMAGED = `this is not a key in PEM form, or it is cut short or damaged. ${RESTORE}`;

export interface OwnerKey {
  path: string;
  /** A P-256 point: 0x04, X, Y. */
  publicKey: Uint8Array;
  /** The pair was made just now, and the user should be told. */
  created: boolean;
}

/** $CATNAP_KEY, or the nearest .catnap/owner.pem at or above `from`, or where one would go. */
export function ownerKeyPath(from: string = process.cwd()): string {
  const named = process.env.CATNAP_KEY;
  return named ? resolve(named) : join(stateFolder(from), "owner.pem");
}

/** For a firmware build. A `path` that the user named must exist, and may hold either half. */
export function ensureOwnerKey(project: string, path?: string): OwnerKey {
  const file = path ?? ownerKeyPath(project);
  const named = path !== undefined || Boolean(process.env.CATNAP_KEY);
  try {
    if (!named && !existsSync(file)) return createOwnerKey(file);
  } catch (error) {
    // Another process may have made it meanwhile.
    if (!existsSync(file)) throw error;
  }
  return { path: file, publicKey: pointOf(readKey(file, { signs: false })), created: false };
}

export function publicKeyPath(path: string): string {
  return `${path.replace(/\.pem$/i, "")}.pub`;
}

/** Makes a pair. It never replaces a file: devices that trust a lost key must be flashed again. */
export function createOwnerKey(path: string): OwnerKey {
  if (path === "") throw new InputError("the key's file needs a name.");
  if (/[/\\]$/.test(path) || (existsSync(path) && statSync(path).isDirectory())) {
    const advice = `Name a file, such as ${join(path, "owner.pem")}.`;
    throw new InputError(`this is a folder. ${advice}`, { file: path });
  }
  const taken = [path, publicKeyPath(path)].find((file) => existsSync(file));
  if (taken) {
    const reason =
      "this file exists, and a key is never overwritten. Move it, or name another with -o.";
    throw new InputError(reason, { file: taken });
  }
  const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  try {
    makeStateFolder(dirname(path));
    const secret = privateKey.export({ type: "pkcs8", format: "pem" });
    createFile(path, secret, 0o600);
    const shared = publicKey.export({ type: "spki", format: "pem" });
    createFile(publicKeyPath(path), shared);
  } catch (error) {
    throw fileError(error, path, "write the key");
  }
  return { path, publicKey: pointOf(publicKey), created: true };
}

export function loadSigner(path: string = ownerKeyPath()): Signer {
  const key = readKey(path, { signs: true });
  return {
    publicKey: pointOf(createPublicKey(key)),
    sign: (message) => sign("sha256", message, { key, dsaEncoding: "ieee-p1363" }),
  };
}

function readKey(file: string, { signs }: { signs: boolean }): KeyObject {
  const refuse = (reason: string): InputError => new InputError(`${reason}.`, { file });
  const pem = readPem(file);
  if (pem === undefined) throw refuse(NO_KEY);
  if (pem.trim() === "") throw refuse(`the file is empty. ${RESTORE}`);
  if (pem.includes("ENCRYPTED")) throw refuse("the key has a passphrase. Give a copy without one");
  const isPrivate = pem.includes("PRIVATE KEY");
  if (!isPrivate && pem.includes("PUBLIC KEY") && signs)
    throw refuse("this is the public half. Signing needs the private one, owner.pem");
  let key: KeyObject;
  try {
    key = isPrivate || signs ? createPrivateKey(pem) : createPublicKey(pem);
  } catch {
    throw refuse(pem.includes("-----BEGIN") ? DAMAGED : NO_KEY);
  }
  const kind = key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType;
  if (kind !== "prime256v1") throw refuse(`the key is ${kind}, and devices verify only P-256`);
  if (isPrivate && !halvesMatch(key)) throw refuse(DAMAGED);
  return key;
}

/** A private key's file holds both halves, and no checksum. */
function halvesMatch(key: KeyObject): boolean {
  const message = Buffer.from("catnap");
  try {
    return verify("sha256", message, createPublicKey(key), sign("sha256", message, key));
  } catch {
    return false;
  }
}

/** Undefined for what cannot be a key's file. */
function readPem(file: string): string | undefined {
  if (!existsSync(file)) {
    const advice =
      "Name the one that the firmware was built with, or make one with `catnap keygen`";
    throw new InputError(`there is no key here. ${advice}.`, { file });
  }
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > MAX_KEY_FILE_BYTES) return undefined;
    // PEM is ASCII, so this undoes a byte-order mark and UTF-16 alike.
    return readFileSync(file, "latin1")
      .replace(/[^\r\n -~]/g, "")
      .replace(/\r\n?/g, "\n");
  } catch (error) {
    throw fileError(error, file, "read the key");
  }
}

function pointOf(key: KeyObject): Uint8Array {
  const { x = "", y = "" } = key.export({ format: "jwk" });
  return Uint8Array.of(0x04, ...Buffer.from(x, "base64url"), ...Buffer.from(y, "base64url"));
}
