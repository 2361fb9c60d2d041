/** The messages of update/wire.h, as docs/formats.md lays them out. Little-endian. */
import { bytesToHex, concatBytes, hexToBytes } from "@noble/hashes/utils.js";
import type { Unit } from "../abi/constants.js";
import { Reader } from "../image/fields.js";
import { printable } from "./framing.js";
import type { Signer } from "./signer.js";

export const WIRE_VERSION = 1;
export const CHUNK_BYTES = 224;
/** The address of whichever board is on the other end of the cable. */
export const LOCAL = "00:00:00:00:00:00";

const HEADER_BYTES = 12;
const REPLY = 0x80;
const COMMAND_MAGIC = 0x4d434e43;
const COMMAND_FORMAT = 1;
const SIGNED_BYTES = 64;
const SIGNATURE_BYTES = 64;
const STATUS_BYTES = 224;

export const COMMAND_BYTES = SIGNED_BYTES + SIGNATURE_BYTES;
export const COMMAND_VALUE_AT = 28;

export enum Kind {
  Status = 1,
  Setting = 2,
  Command = 3,
  Data = 4,
}

export enum Action {
  Push = 1,
  Rollback = 2,
  Set = 3,
  Pair = 4,
}

export enum Phase {
  /** The challenge is not the device's, or it knows no such transfer. */
  Stale = 0,
  Busy = 1,
  Receiving = 2,
  Done = 3,
  Refused = 4,
}

export interface Message {
  version: number;
  kind: Kind;
  reply: boolean;
  id: number;
  device: string;
  /** For the gateway. 0 leaves its channel as it is. */
  channel: number;
  body: Uint8Array;
}

export interface Status {
  address: string;
  /** What the next command must carry, in hex. It is valid once, and on this device only. */
  challenge: string;
  /** Pushes and rollbacks in the life of the device's flash. */
  changes: number;
  /** The `fingerprint` of the key that the firmware trusts. */
  key: string;
  uptimeSeconds: number;
  faults: number;
  board: string;
  tower: boolean;
  peers: number;
  /** Empty while none runs. */
  policy: string;
  version: number;
  /** The start of the image's hash. */
  hash: string;
  source: "built-in" | "slot A" | "slot B";
  trial: boolean;
  /** The trial cannot be passed until the policy has had the radio working. */
  awaitsRadio: boolean;
  state: string;
  /** What a rollback would bring back; empty for the built-in policy. */
  previous: string;
  /** Why a policy was last taken out, if one was since boot. */
  lastFault: string;
  settingCount: number;
}

export interface Setting {
  name: string;
  initial: number;
  min: number;
  max: number;
  unit: Unit;
  value: number;
}

/** What a policy that is pushed by radio must do to be confirmed. Over USB it means nothing. */
export enum RadioNeed {
  /** Start the radio. */
  Now = 0,
  /** The same, but it may sleep once before it does. */
  Later = 1,
  None = 2,
}

export interface Command {
  action: Action;
  radioNeed?: RadioNeed;
  value: number;
  /** Up to 32 bytes: an image's hash, a setting's name, or a peer. */
  argument?: Uint8Array;
}

export interface Progress {
  phase: Phase;
  received: number;
  reason: string;
}

export function encodeMessage(message: Message): Uint8Array {
  const { version, kind, reply, id, device, channel, body } = message;
  const head = [version, reply ? kind | REPLY : kind, id, id >> 8];
  return concatBytes(Uint8Array.of(...head, ...addressBytes(device), channel, 0), body);
}

export function decodeMessage(bytes: Uint8Array): Message | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  return {
    version: bytes[0],
    kind: bytes[1] & ~REPLY,
    reply: (bytes[1] & REPLY) !== 0,
    id: new Reader(bytes, 2).u16(),
    device: formatAddress(bytes.subarray(4, 10)),
    channel: bytes[10],
    body: bytes.subarray(HEADER_BYTES),
  };
}

/** Without a signer the signature is zeros, which USB accepts for everything except a push. */
export function encodeCommand(command: Command, challenge: string, signer?: Signer): Uint8Array {
  const signed = new Uint8Array(SIGNED_BYTES);
  signed.set(word(COMMAND_MAGIC));
  signed.set([COMMAND_FORMAT, command.action, command.radioNeed ?? RadioNeed.Now], 4);
  signed.set(hexToBytes(challenge), 8);
  signed.set(word(command.value), COMMAND_VALUE_AT);
  signed.set(command.argument ?? [], 32);
  return concatBytes(signed, signer?.sign(signed) ?? new Uint8Array(SIGNATURE_BYTES));
}

/** The challenge's last word names the transfer. */
export function encodeData(challenge: string, image: Uint8Array, offset: number): Uint8Array {
  const chunk = image.subarray(offset, offset + CHUNK_BYTES);
  return concatBytes(hexToBytes(challenge).subarray(-4), word(offset), chunk);
}

export function decodeStatus(body: Uint8Array): Status | undefined {
  if (body.length < STATUS_BYTES) return undefined;
  const u32 = (at: number): number => new Reader(body, at).u32();
  return {
    address: formatAddress(body.subarray(0, 6)),
    challenge: bytesToHex(body.subarray(0, 20)),
    changes: u32(8),
    key: bytesToHex(body.subarray(20, 24)),
    uptimeSeconds: u32(24),
    faults: u32(28),
    version: u32(32),
    hash: bytesToHex(body.subarray(36, 44)),
    source: body[44] === 0 ? "built-in" : body[44] === 1 ? "slot A" : "slot B",
    trial: (body[45] & 1) !== 0,
    awaitsRadio: (body[45] & 4) !== 0,
    tower: (body[45] & 2) !== 0,
    settingCount: body[46],
    peers: body[47],
    board: text(body, 48, 32),
    policy: text(body, 80, 32),
    previous: text(body, 112, 32),
    state: text(body, 144, 16),
    lastFault: text(body, 160, 64),
  };
}

export function decodeSetting(body: Uint8Array): Setting | undefined {
  if (body.length < 36) return undefined;
  const numbers = new Reader(body, 16);
  const [initial, min, max, unit, value] = Array.from({ length: 5 }, () => numbers.i32());
  return { name: text(body, 0, 16), initial, min, max, unit, value };
}

export function decodeProgress(body: Uint8Array): Progress | undefined {
  if (body.length < 8) return undefined;
  const u32 = (at: number): number => new Reader(body, at).u32();
  return { phase: u32(0), received: u32(4), reason: text(body, 8, body.length) };
}

/** Tells keys apart in messages. It is too short to trust a key by. */
export function fingerprint(publicKey: Uint8Array): string {
  return bytesToHex(publicKey.subarray(1, 5));
}

export function formatAddress(bytes: ArrayLike<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(":");
}

export function addressBytes(address: string): Uint8Array {
  return hexToBytes(address.replaceAll(":", ""));
}

function word(value: number): Uint8Array {
  return Uint8Array.of(value, value >> 8, value >> 16, value >> 24);
}

function text(bytes: Uint8Array, at: number, room: number): string {
  return printable(new TextDecoder().decode(bytes.subarray(at, at + room)).split("\0")[0]);
}
