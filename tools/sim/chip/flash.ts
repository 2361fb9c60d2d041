/**
 * NOR flash behind the partition API (components/esp_partition/partition_target.c). A write can only
 * clear bits. Every change is counted, and the power can be cut within any of them.
 */
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { EspError, type Peripheral, reject } from "./peripheral.js";
import type { System } from "./system.js";

export const SECTOR_BYTES = 4096;

/** As in partitions.csv. A subtype is its place here, and a handle that plus one. */
export const PARTITIONS = [
  { label: "policy_a", size: 0x9000 },
  { label: "policy_b", size: 0x9000 },
  { label: "policy_log", size: 0x2000 },
] as const;
const PARTITION_TYPE = 0x40;
const ANY = 0xff;

/** The datasheets' typical times for in-package flash. An erase may take up to 500 ms. */
export const ERASE_US = 70_000;
export const PAGE_WRITE_US = 800;
const PAGE_BYTES = 256;

export const BLANK = new Uint8Array(SECTOR_BYTES).fill(0xff);

/** For each way of being cut short: the bits of the byte at `at`, of `size`, that got changed. */
export const TEARS = {
  before: () => 0,
  "first-byte": (at) => (at === 0 ? 0x0f : 0),
  "first-half": (at, size) => (at < size / 2 ? 0xff : 0),
  "second-half": (at, size) => (at < size / 2 ? 0 : 0xff),
  "third-quarter": (at, size) => (Math.floor((4 * at) / size) === 2 ? 0 : 0xff),
  "some-bits": (at) => Math.imul(at + 1, 0x9e3779b1) >>> 24,
  "last-byte": (at, size) => (at === size - 1 ? 0xf0 : 0xff),
  after: () => 0xff,
} satisfies Record<string, (at: number, size: number) => number>;
export type Tear = keyof typeof TEARS;

export class Flash implements Peripheral {
  state = {
    /** By names such as `policy_a/0`. One that is missing is blank. */
    sectors: new Map<string, Uint8Array>(),
    /** Writes and erases so far, those of NVS included. */
    operations: 0,
    eraseUs: ERASE_US,
    cut: null as { operation: number; tear: Tear } | null,
  };
  /** Told of each change as it begins: `erase policy_a/0`, `write policy_log/1`, `write nvs`. */
  onOperation?: (name: string) => void;
  private inProgress?: { endsAt: number; apply: (tear: Tear) => void };

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly system: System,
  ) {}

  readonly imports = {
    esp_partition_find_first: (type: number, subtype: number, label: number): number =>
      PARTITIONS.findIndex(
        (partition, place) =>
          (type === ANY || type === PARTITION_TYPE) &&
          (subtype === ANY || subtype === place) &&
          (label === 0 || this.core.firmware.string(label) === partition.label),
      ) + 1,

    esp_partition_read: (handle: number, offset: number, to: number, size: number): void =>
      this.forEachSector("esp_partition_read", handle, offset, size, (sector, at, done, count) => {
        this.core.firmware.bytes.set(this.sector(sector).subarray(at, at + count), to + done);
      }),

    esp_partition_write: (handle: number, offset: number, from: number, size: number): void =>
      this.forEachSector("esp_partition_write", handle, offset, size, (sector, at, done, count) => {
        const old = this.sector(sector).subarray(at, at + count);
        // The chip would store the AND of both, and report success.
        if (old.some((byte) => byte !== 0xff)) {
          this.core.violate("flash-not-erased", `${sector} is written at ${at} without an erase`);
        }
        const bytes = this.core.firmware.read(from + done, count).map((byte, i) => byte & old[i]);
        this.change("write", sector, at, bytes, Math.ceil(count / PAGE_BYTES) * PAGE_WRITE_US);
      }),

    esp_partition_erase_range: (handle: number, offset: number, size: number): void => {
      if (offset % SECTOR_BYTES !== 0 || size % SECTOR_BYTES !== 0) {
        reject(EspError.InvalidArg, "the range is not whole sectors");
      }
      this.forEachSector("esp_partition_erase_range", handle, offset, size, (sector) =>
        this.change("erase", sector, 0, BLANK, this.state.eraseUs),
      );
    },
  };

  /** Cuts the power in the operation that comes after `skip` more. */
  cutPower(skip: number, tear: Tear): void {
    this.state.cut = { operation: this.state.operations + skip, tear };
  }

  /**
   * From an import: one change, which stalls the chip (spi_flash_concurrency.rst). Until it is over
   * flash is left half changed, in case the power goes meanwhile.
   */
  operate(name: string, duration: number, apply: (tear: Tear) => void): void {
    const { cpu, system } = this;
    const { cut } = this.state;
    if (cpu.inInterrupt) this.core.reportCall(name, "flash is changed from an interrupt");
    this.onOperation?.(name);
    if (this.state.operations++ === cut?.operation) {
      this.state.cut = null;
      apply(cut.tear);
      system.powerOff();
      cpu.unwind();
    }
    apply("first-half");
    this.inProgress = { endsAt: this.core.now + duration, apply };
    cpu.stall(duration);
    this.finish();
  }

  halt(): void {
    this.finish();
  }

  private finish(): void {
    if (this.inProgress && this.core.now >= this.inProgress.endsAt) this.inProgress.apply("after");
    this.inProgress = undefined;
  }

  private sector(name: string): Uint8Array {
    return this.state.sectors.get(name) ?? BLANK;
  }

  private change(verb: string, name: string, at: number, bytes: Uint8Array, us: number): void {
    const before = this.sector(name);
    this.operate(`${verb} ${name}`, us, (tear) => {
      const [after, changed] = [before.slice(), TEARS[tear]];
      for (let i = 0; i < bytes.length; i++) {
        after[at + i] ^= (after[at + i] ^ bytes[i]) & changed(i, bytes.length);
      }
      this.state.sectors.set(name, after);
    });
  }

  /** Checks a range as ESP-IDF does, and visits each sector's part of it. */
  private forEachSector(
    call: string,
    handle: number,
    offset: number,
    size: number,
    visit: (sector: string, at: number, done: number, count: number) => void,
  ): void {
    const partition = PARTITIONS[handle - 1] as (typeof PARTITIONS)[number] | undefined;
    if (partition === undefined) return this.cpu.abort(`${call}: there is no such partition`);
    if (offset < 0 || size < 0 || offset + size > partition.size) {
      reject(EspError.InvalidSize, `the range leaves ${partition.label}`);
    }
    for (let done = 0, count: number; done < size; done += count) {
      const at = (offset + done) % SECTOR_BYTES;
      count = Math.min(size - done, SECTOR_BYTES - at);
      visit(`${partition.label}/${Math.floor((offset + done) / SECTOR_BYTES)}`, at, done, count);
    }
  }
}
