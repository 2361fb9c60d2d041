/** The flash and NVS of simulated devices, kept in a file between runs of `catnap device`. */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../errors.js";
import { Flash } from "../sim/chip/flash.js";
import { Nvs } from "../sim/chip/nvs.js";
import type { Device } from "../sim/device.js";
import { fileError, readText } from "../text/read.js";
import { replaceFile } from "../text/write.js";
import { formatFlash, parseFlash, type Storage } from "./flash-format.js";
import { makeStateFolder } from "./folder.js";
import { lock, lockFile } from "./lock.js";

const MAX_BYTES = 16 << 20;

export class FlashFile {
  /** What the file holds for devices beyond those of this run. It is kept for another. */
  private readonly absent: Storage[];
  private savedOperations = -1;

  /** Fills the devices' flash from the file, if there is one. They must not have booted. */
  constructor(
    private readonly file: string,
    private readonly devices: Device[],
  ) {
    // The lock comes first, or its last holder could still change what has been read.
    const holder = this.writing(() => lock(file));
    if (holder !== undefined) {
      this.refuse(
        `another \`catnap device\` (process ${holder}) uses this file. Name another with --flash. ` +
          `If that process is something else, delete ${lockFile(file)}.`,
      );
    }
    const stored = existsSync(file) ? this.read() : [];
    devices.forEach((device, place) => stored[place] && fill(device, stored[place]));
    this.absent = stored.slice(devices.length);
    this.save();
  }

  /** Writes the file if flash has changed. */
  save(): void {
    const counts = this.devices.map(({ chip }) => chip.find(Flash).state.operations);
    const operations = counts.reduce((sum, count) => sum + count);
    if (operations === this.savedOperations) return;
    const text = formatFlash([...this.devices.map(storageOf), ...this.absent]);
    // It holds the keys of peers.
    this.writing(() => replaceFile(this.file, text, 0o600));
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
    throw new InputError(reason, { file: this.file });
  }

  private read(): Storage[] {
    const advice = "It is left as it is. Name another with --flash, or delete it for a blank chip.";
    return parseFlash(readText(this.file, "flash file", MAX_BYTES), (reason) =>
      this.refuse(`${reason}. ${advice}`),
    );
  }
}

function fill({ chip }: Device, { sectors, nvs }: Storage): void {
  for (const [name, bytes] of sectors) chip.find(Flash).state.sectors.set(name, bytes);
  for (const [path, value] of nvs) {
    const slash = path.indexOf("/");
    chip.find(Nvs).preset(path.slice(0, slash), path.slice(slash + 1), value);
  }
}

function storageOf({ chip }: Device): Storage {
  return { sectors: chip.find(Flash).state.sectors, nvs: chip.find(Nvs).state.values };
}
