/** The flash and NVS of simulated devices, kept in a file between runs of `catnap device`. */
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, quote } from "../errors.js";
import { Flash, PARTITIONS, SECTOR_BYTES } from "../sim/chip/flash.js";
import { Nvs, type NvsValue } from "../sim/chip/nvs.js";
import type { Device } from "../sim/device.js";
import { fileError, readText } from "../text/read.js";
import { makeStateFolder } from "./folder.js";
import { lock } from "./lock.js";

const FORMAT = "catnap-flash";
const VERSION = 1;
const MAX_BYTES = 16 << 20;

const SECTORS = PARTITIONS.flatMap(({ label, size }) =>
  Array.from({ length: size / SECTOR_BYTES }, (_, sector) => `${label}/${sector}`),
);

interface Contents {
  sectors: Record<string, unknown>;
  nvs: Record<string, unknown>;
}

export class FlashFile {
  /** What the file holds for devices beyond those of this run. It is kept for another. */
  private absent: Contents[] = [];
  private savedOperations = -1;

  /** Fills the devices' flash from the file, if there is one. They must not have booted. */
  constructor(
    private readonly file: string,
    private readonly devices: Device[],
  ) {
    const stored = existsSync(file) ? this.read() : [];
    devices.forEach((device, place) => stored[place] && this.fill(device, stored[place]));
    this.absent = stored.slice(devices.length);
    const holder = this.writing(() => lock(file));
    if (holder !== undefined)
      this.refuse(`another \`catnap device\` (process ${holder}) uses this file`);
    this.save();
  }

  /** Writes the file if flash has changed. It is replaced whole, so a kill leaves it readable. */
  save(): void {
    const counts = this.devices.map(({ chip }) => chip.find(Flash).state.operations);
    const operations = counts.reduce((sum, count) => sum + count);
    if (operations === this.savedOperations) return;
    const devices = [...this.devices.map(contentsOf), ...this.absent];
    const partial = `${this.file}.${process.pid}.partial`;
    const text = JSON.stringify({ format: FORMAT, version: VERSION, devices }, null, 2);
    this.writing(() => {
      // It holds the keys of peers.
      writeFileSync(partial, text, { mode: 0o600 });
      renameSync(partial, this.file);
    });
    this.savedOperations = operations;
  }

  private writing<T>(write: () => T): T {
    try {
      makeStateFolder(dirname(this.file));
      return write();
    } catch (error) {
      throw fileError(error, this.file, "write the flash");
    }
  }

  private refuse(reason: string): never {
    throw new InputError(`${reason}. It is left as it is; name another with --flash.`, {
      file: this.file,
    });
  }

  private read(): Contents[] {
    const text = readText(this.file, "flash file", MAX_BYTES);
    if (text.trim() === "") return [];
    const top = parseObject(text);
    if (top?.format !== FORMAT) this.refuse("this is not a flash file of `catnap device`");
    if (top.version !== VERSION) {
      this.refuse(
        `the file has version ${quote(String(top.version))}; this catnap reads ${VERSION}`,
      );
    }
    const { devices } = top;
    if (!Array.isArray(devices) || !devices.every(isContents)) {
      this.refuse("its list of devices is damaged");
    }
    return devices;
  }

  private fill({ chip }: Device, { sectors, nvs }: Contents): void {
    for (const [name, text] of Object.entries(sectors)) {
      const bytes = fromBase64(text);
      if (!SECTORS.includes(name) || bytes?.length !== SECTOR_BYTES) {
        this.refuse(`the sector ${quote(name)} is damaged or unknown`);
      }
      chip.find(Flash).state.sectors.set(name, bytes);
    }
    for (const [path, stored] of Object.entries(nvs)) {
      const value =
        typeof stored === "number" && stored === (stored | 0) ? stored : fromBase64(stored);
      const names = /^([^/]{1,15})\/(.{1,15})$/.exec(path);
      if (value === undefined || !names) this.refuse(`the NVS entry ${quote(path)} is damaged`);
      chip.find(Nvs).preset(names[1], names[2], value);
    }
  }
}

function contentsOf({ chip }: Device): Contents {
  const toText = (map: Map<string, NvsValue>): Record<string, unknown> =>
    Object.fromEntries(
      [...map]
        .filter(([name]) => !name.endsWith("/"))
        .map(([name, v]) => [name, typeof v === "number" ? v : Buffer.from(v).toString("base64")]),
    );
  return {
    sectors: toText(chip.find(Flash).state.sectors),
    nvs: toText(chip.find(Nvs).state.values),
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isContents(value: unknown): value is Contents {
  return isObject(value) && isObject(value.sectors) && isObject(value.nvs);
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function fromBase64(text: unknown): Uint8Array | undefined {
  const sound = typeof text === "string" && /^[\d+/a-z]*={0,2}$/i.test(text);
  return sound ? Uint8Array.from(Buffer.from(text, "base64")) : undefined;
}
