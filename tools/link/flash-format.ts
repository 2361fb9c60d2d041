/** The text of a flash file, as docs/formats.md lays it out. Reading refuses all that is damaged. */
import { verifyImage } from "../build/verify.js";
import { InputError, quote, type Refuse } from "../errors.js";
import { Reader } from "../image/fields.js";
import { hashMatches, isImage } from "../image/index.js";
import { BLANK, PARTITIONS, SECTOR_BYTES } from "../sim/chip/flash.js";
import type { NvsValue } from "../sim/chip/nvs.js";
import { COMMAND_BYTES, COMMAND_VALUE_AT } from "./protocol.js";
import {
  OLD_SETTINGS_NAMESPACE,
  SETTING_RECORD_BYTES,
  SETTINGS_NAMESPACE,
} from "./stored-settings.js";

const FORMAT = "catnap-flash";
const VERSION = 1;

/** A slot holds the signed command, whose value is the image's size, and then the image. */
const SLOTS = ["policy_a", "policy_b"];
const PEER_BYTES = 22;
const MAX_PEERS = 6;
const MAX_SETTING_RECORDS = 4;

/** What one device keeps without power. */
export interface Storage {
  /** By names such as `policy_a/0`. */
  sectors: Map<string, Uint8Array>;
  /** By `namespace/key`. */
  nvs: Map<string, NvsValue>;
}

type Json = Record<string, unknown>;

function sectorsOf(partition: string): string[] {
  const size = PARTITIONS.find(({ label }) => label === partition)?.size ?? 0;
  return Array.from({ length: size / SECTOR_BYTES }, (_, sector) => `${partition}/${sector}`);
}

const SECTORS = PARTITIONS.flatMap(({ label }) => sectorsOf(label));

export function formatFlash(stored: Storage[]): string {
  const toJson = (map: Map<string, NvsValue>): Json =>
    Object.fromEntries(
      [...map]
        .filter(([name]) => !name.endsWith("/"))
        .map(([name, v]) => [name, typeof v === "number" ? v : Buffer.from(v).toString("base64")]),
    );
  const devices = stored.map(({ sectors, nvs }) => ({
    sectors: toJson(sectors),
    nvs: toJson(nvs),
  }));
  return JSON.stringify({ format: FORMAT, version: VERSION, devices }, null, 2);
}

export function parseFlash(text: string, refuse: Refuse): Storage[] {
  if (text.trim() === "") refuse("the file is empty, so what it held is lost");
  const foreign = "this is not a flash file of `catnap device`";
  let top: unknown;
  try {
    top = JSON.parse(text);
  } catch (error) {
    const at = /position (\d+)/.exec((error as Error).message)?.[1];
    const where = at ? `, from line ${text.slice(0, Number(at)).split("\n").length}` : "";
    refuse(`${foreign}, or it is cut short or damaged: it is not valid JSON${where}`);
  }
  if (!isObject(top) || top.format !== FORMAT) refuse(foreign);
  if (typeof top.version !== "number") refuse("the file's version is missing, or is not a number");
  if (top.version !== VERSION)
    refuse(`the file has version "${top.version}"; this catnap reads ${VERSION}`);
  const { devices } = top;
  if (!Array.isArray(devices) || devices.length === 0 || !devices.every(isDevice))
    refuse("its list of devices is damaged");
  return devices.map((device) => {
    const sectors = readSectors(device.sectors, refuse);
    for (const slot of SLOTS) checkSlot(slot, sectors, refuse);
    return { sectors, nvs: readNvs(device.nvs, refuse) };
  });
}

function readSectors(json: Json, refuse: Refuse): Storage["sectors"] {
  return new Map(
    Object.entries(json).map(([name, text]) => {
      const bytes = fromBase64(text);
      if (!SECTORS.includes(name) || bytes?.length !== SECTOR_BYTES)
        refuse(`the sector ${quote(name)} is damaged or unknown`);
      return [name, bytes];
    }),
  );
}

/** An incomplete slot is accepted: a power cut leaves one, and the firmware handles it. */
function checkSlot(slot: string, sectors: Storage["sectors"], refuse: Refuse): void {
  if (!sectors.has(`${slot}/0`)) return;
  const bytes = Buffer.concat(sectorsOf(slot).map((name) => sectors.get(name) ?? BLANK));
  const size = new Reader(bytes, COMMAND_VALUE_AT).u32();
  const image = bytes.subarray(COMMAND_BYTES, COMMAND_BYTES + size);
  try {
    if (isImage(image) && hashMatches(image)) verifyImage(image, slot);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refuse(
      `in ${slot}, ${error.reason} To keep the rest, take that slot's sectors out of the file`,
    );
  }
}

function readNvs(json: Json, refuse: Refuse): Storage["nvs"] {
  return new Map(
    Object.entries(json).map(([path, stored]) => {
      const value =
        typeof stored === "number" && stored === (stored | 0) ? stored : fromBase64(stored);
      if (value === undefined || !isValidEntry(path, value))
        refuse(`the NVS entry ${quote(path)} is damaged`);
      return [path, value];
    }),
  );
}

/** The firmware would take a damaged setting for its default, and damaged peers for fewer. */
function isValidEntry(path: string, value: NvsValue): boolean {
  if (!/^[^/]{1,15}\/.{1,15}$/.test(path)) return false;
  if (path.startsWith(`${OLD_SETTINGS_NAMESPACE}/`)) return typeof value === "number";
  const holds = (itemBytes: number, least: number, most: number): boolean => {
    const count = typeof value === "number" ? NaN : value.length / itemBytes;
    return Number.isInteger(count) && count >= least && count <= most;
  };
  if (path.startsWith(`${SETTINGS_NAMESPACE}/`))
    return holds(SETTING_RECORD_BYTES, 1, MAX_SETTING_RECORDS);
  return path !== "catnap.peers/v1" || holds(PEER_BYTES, 0, MAX_PEERS);
}

function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isDevice(value: unknown): value is { sectors: Json; nvs: Json } {
  return isObject(value) && isObject(value.sectors) && isObject(value.nvs);
}

function fromBase64(text: unknown): Uint8Array | undefined {
  const sound = typeof text === "string" && /^[\d+/a-z]*={0,2}$/i.test(text);
  return sound ? Uint8Array.from(Buffer.from(text, "base64")) : undefined;
}
