/**
 * A policy image: a module and the tables that say what it needs. host-c/catnap/src/base/image.h reads
 * the same bytes. Nothing here depends on Node.
 */
import { sha256 } from "@noble/hashes/sha2.js";
import { LIMITS, RoleKind, Unit } from "../abi/constants.js";
import { IMPORTS_VERSION } from "../abi/imports.js";
import { InputError, quote, type Refuse } from "../errors.js";
import { Reader, Writer } from "./fields.js";
import type { Origin } from "./origin.js";

export const IMAGE_EXTENSION = ".catnap";
/** Format 2 adds the names of published values. An image with none is written in format 1. */
export const IMAGE_FORMAT = 2;
const IMAGE_HASH_BYTES = 32;
const IMAGE_HEADER_BYTES = 64;

const MAGIC = 0x50414e43; // "CNAP"
const NAME_BYTES = LIMITS.nameLength + 1;
const POLICY_NAME_BYTES = LIMITS.policyNameLength + 1;

export interface PolicyRole {
  name: string;
  kind: RoleKind;
}

export interface PolicySetting {
  name: string;
  initial: number;
  min: number;
  max: number;
  unit: Unit;
}

/** Everything that an image says. */
export interface PolicyContents {
  name: string;
  /** The author's. */
  version: number;
  roles: PolicyRole[];
  settings: PolicySetting[];
  states: string[];
  /** The values that it publishes by name, but for those that have a fixed cell. */
  values: string[];
  /** The oldest import table that has every import of the module. */
  importsVersion: number;
  timerCount: number;
  memoryBytes: number;
  /** wasm3's own stack. */
  valueStackBytes: number;
  /** How deep wasm3's operations can nest where the compiler makes no tail calls. */
  nativeDepth: number;
  /** The WebAssembly, with fuel. */
  module: Uint8Array;
}

export interface PolicyImage extends PolicyContents {
  /** The whole image, its hash included. */
  bytes: Uint8Array;
  /** Only an image that was built from a source or a module has it. */
  origin?: Origin;
}

/** `values` is undefined in format 1, which has no count of them either. */
function tableBytes(roles: number, settings: number, states: number, values?: number): number {
  const valueBytes = values === undefined ? 0 : 4 + values * NAME_BYTES;
  return roles * (NAME_BYTES + 4) + settings * (NAME_BYTES + 16) + states * NAME_BYTES + valueBytes;
}

/** Whether the bytes begin as an image does. */
export function isImage(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && new Reader(bytes).u32() === MAGIC;
}

/** Lays the contents out and hashes them. It checks no limit: the build and the device do. */
export function encodeImage(contents: PolicyContents): PolicyImage {
  const { roles, settings, states, values, module } = contents;
  const format = values.length > 0 ? 2 : 1;
  const tables = tableBytes(
    roles.length,
    settings.length,
    states.length,
    values.length || undefined,
  );
  const bytes = new Uint8Array(IMAGE_HEADER_BYTES + tables + module.length + IMAGE_HASH_BYTES);
  const out = new Writer(bytes);
  out.u32(MAGIC).u16(format).u16(contents.importsVersion).u32(bytes.length).u32(module.length);
  out.u32(contents.version).u32(contents.nativeDepth);
  out.u16(contents.memoryBytes).u16(contents.valueStackBytes);
  out.u8(roles.length).u8(settings.length).u8(states.length).u8(contents.timerCount);
  out.name(contents.name, POLICY_NAME_BYTES);
  for (const { name, kind } of roles) out.name(name, NAME_BYTES).u32(kind);
  for (const { name, initial, min, max, unit } of settings) {
    out.name(name, NAME_BYTES).u32(initial).u32(min).u32(max).u32(unit);
  }
  for (const name of states) out.name(name, NAME_BYTES);
  if (format === 2) out.u32(values.length);
  for (const name of values) out.name(name, NAME_BYTES);
  out.bytes(module).bytes(sha256(bytes.subarray(0, -IMAGE_HASH_BYTES)));
  return { ...contents, bytes };
}

/** Whether an image is whole. That says nothing of who made it. */
export function hashMatches(bytes: Uint8Array): boolean {
  const stored = bytes.subarray(-IMAGE_HASH_BYTES);
  return sha256(bytes.subarray(0, -IMAGE_HASH_BYTES)).every((byte, i) => byte === stored[i]);
}

/** The first four bytes of an image's hash, by which the firmware tells images apart. */
export function tagOf({ bytes }: PolicyImage): number {
  return new Reader(bytes.subarray(-IMAGE_HASH_BYTES)).u32();
}

/** Checks all that comes before trusting a field: magic, versions, size and hash. */
function checkEnvelope(bytes: Uint8Array, refuse: Refuse): void {
  if (!isImage(bytes)) refuse("this is not a policy image. `catnap build` makes one.");
  if (bytes.length < IMAGE_HEADER_BYTES + IMAGE_HASH_BYTES) refuse("the image is cut short.");
  const from = new Reader(bytes, 4);
  const [format, importsVersion, size] = [from.u16(), from.u16(), from.u32()];
  if (
    format < 1 ||
    format > IMAGE_FORMAT ||
    importsVersion < 1 ||
    importsVersion > IMPORTS_VERSION
  ) {
    refuse(
      `the image has format ${format} and imports version ${importsVersion}; this catnap reads ` +
        `formats up to ${IMAGE_FORMAT} and imports up to ${IMPORTS_VERSION}. Build the policy again.`,
    );
  }
  if (size > LIMITS.imageBytes)
    refuse(`the image has ${size} bytes; the limit is ${LIMITS.imageBytes}.`);
  if (size !== bytes.length)
    refuse(`the image has ${bytes.length} bytes, but its header says ${size}.`);
  if (!hashMatches(bytes)) {
    refuse("the image is damaged: its hash does not match. Build the policy again.");
  }
}

function checkTables({ roles, settings }: PolicyContents, refuse: Refuse): void {
  for (const { name, kind } of roles) {
    if (!(kind in RoleKind)) refuse(`the image's role ${quote(name)} is of no known kind.`);
  }
  for (const { name, initial, min, max, unit } of settings) {
    if (initial < min || initial > max || !(unit in Unit))
      refuse(`the image's setting ${quote(name)} has a bad range or unit.`);
  }
}

/** Reads an image's layout, or throws an InputError. Use `verifyImage` before running or signing it. */
export function decodeImage(bytes: Uint8Array, file?: string): PolicyImage {
  const refuse: Refuse = (reason) => {
    throw new InputError(reason, file === undefined ? undefined : { file });
  };
  checkEnvelope(bytes, refuse);

  const from = new Reader(bytes, 4);
  const [format, importsVersion] = [from.u16(), from.u16(), from.u32()];
  const [moduleSize, version, nativeDepth] = [from.u32(), from.u32(), from.u32()];
  const [memoryBytes, valueStackBytes] = [from.u16(), from.u16()];
  const [roleCount, settingCount, stateCount, timerCount] = from.bytes(4);
  const countAt = IMAGE_HEADER_BYTES + tableBytes(roleCount, settingCount, stateCount);
  const hasCount = format >= 2;
  const valueCount = hasCount && countAt + 4 <= bytes.length ? new Reader(bytes, countAt).u32() : 0;
  const tables = tableBytes(roleCount, settingCount, stateCount, hasCount ? valueCount : undefined);
  if (IMAGE_HEADER_BYTES + tables + moduleSize + IMAGE_HASH_BYTES !== bytes.length) {
    refuse("the image's tables and module do not add up to its size.");
  }
  const nextName = (room: number = NAME_BYTES): string =>
    from.name(room) ?? refuse("a name in the image is empty, or not plain ASCII.");
  const name = nextName(POLICY_NAME_BYTES);
  const roles = Array.from({ length: roleCount }, () => ({ name: nextName(), kind: from.u32() }));
  const settings = Array.from({ length: settingCount }, () => ({
    name: nextName(),
    initial: from.i32(),
    min: from.i32(),
    max: from.i32(),
    unit: from.u32(),
  }));
  const states = Array.from({ length: stateCount }, () => nextName());
  if (hasCount) from.u32();
  const values = Array.from({ length: valueCount }, () => nextName());
  const bounds = { importsVersion, timerCount, memoryBytes, valueStackBytes, nativeDepth };
  const module = from.bytes(moduleSize);
  const image = { name, version, roles, settings, states, values, ...bounds, module, bytes };
  checkTables(image, refuse);
  return image;
}
