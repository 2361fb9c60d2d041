/**
 * NVS as a map (components/nvs_flash/src/nvs_api.cpp). A power cut loses at most the pair that is
 * being written (nvs_flash.rst), and a commit does nothing, so there are no transactions.
 */
import type { Core } from "./core.js";
import { type Flash, PAGE_WRITE_US } from "./flash.js";
import { type Peripheral, reject } from "./peripheral.js";

export type NvsValue = number | Uint8Array;
type Handle = { space: string; writable: boolean; open: boolean };

const NOT_INITIALIZED = 0x1101;
const NOT_FOUND = 0x1102;
const READ_ONLY = 0x1104;
const NOT_ENOUGH_SPACE = 0x1105;
const INVALID_HANDLE = 0x1107;
const KEY_TOO_LONG = 0x1109;
const INVALID_LENGTH = 0x110c;
/** What nvs_flash_init() answers for a partition that was cut short, or is of a later ESP-IDF. */
const UNREADABLE = { "no-free-pages": 0x110d, "new-version": 0x1110 };
const MAX_NAME = 15;

/** The entry, its state bits, and the old entry's state bits (nvs_page.cpp). */
const WRITE_US = 3 * PAGE_WRITE_US;
/** A page holds this many entries. We take it that each full page costs an erase. */
const PAGE_ENTRIES = 126;

export class Nvs implements Peripheral {
  state = {
    /** By `namespace/key`. A namespace exists once it has the key "". */
    values: new Map<string, NvsValue>(),
    writes: 0,
    unreadable: null as keyof typeof UNREADABLE | null,
    /** No new entry fits. */
    isFull: false,
    initialised: false,
    handles: [] as Handle[],
  };

  constructor(
    private readonly core: Core,
    private readonly flash: Flash,
  ) {}

  readonly imports = {
    nvs_flash_init: (): number | void => {
      const { unreadable } = this.state;
      this.state.initialised = unreadable === null;
      if (unreadable !== null) return UNREADABLE[unreadable];
    },
    nvs_flash_erase: (): void => {
      this.halt();
      this.flash.operate("erase nvs", this.flash.state.eraseUs, () => {
        this.state.values.clear();
        Object.assign(this.state, { unreadable: null, isFull: false });
      });
    },
    nvs_open: (name: number, writable: number, out: number): number | void => {
      const { core, state } = this;
      const space = core.firmware.string(name);
      if (!state.initialised) reject(NOT_INITIALIZED, "NVS is not up");
      if (space.length > MAX_NAME) reject(KEY_TOO_LONG, "a long name");
      if (!state.values.has(`${space}/`)) {
        if (!writable) return NOT_FOUND;
        if (state.isFull) return NOT_ENOUGH_SPACE;
        this.write(`${space}/`, 0);
      }
      core.firmware.setU32(out, state.handles.push({ space, writable: !!writable, open: true }));
    },
    nvs_close: (handle: number): void => void (this.opened(handle).open = false),
    nvs_commit: (handle: number): void => void this.opened(handle),
    nvs_get_i32: (handle: number, key: number, out: number): number | void => {
      const value = this.state.values.get(this.path(handle, key, "read"));
      if (typeof value !== "number") return NOT_FOUND;
      this.core.firmware.setU32(out, value);
    },
    nvs_get_blob: (handle: number, key: number, out: number, size: number): number | void => {
      const { firmware } = this.core;
      const value = this.state.values.get(this.path(handle, key, "read"));
      if (!(value instanceof Uint8Array)) return NOT_FOUND;
      const room = firmware.u32(size);
      firmware.setU32(size, value.length);
      if (out === 0) return;
      if (room < value.length) return INVALID_LENGTH;
      firmware.bytes.set(value, out);
    },
    nvs_set_i32: (handle: number, key: number, value: number): number | void =>
      this.write(this.path(handle, key, "write"), value),
    nvs_set_blob: (handle: number, key: number, from: number, size: number): number | void =>
      this.write(this.path(handle, key, "write"), this.core.firmware.read(from, size)),
    nvs_erase_all: (handle: number): void => {
      const space = this.path(handle, 0, "write");
      for (const path of [...this.state.values.keys()]) {
        if (path !== space && path.startsWith(space)) this.write(path, undefined);
      }
    },
  };

  /** Stores a value from outside, as a factory would. */
  preset(space: string, key: string, value: NvsValue): void {
    this.state.values.set(`${space}/`, 0).set(`${space}/${key}`, value);
  }

  halt(): void {
    this.state.initialised = false;
    this.state.handles = [];
  }

  private opened(handle: number): Handle {
    const found = this.state.handles[handle - 1] as Handle | undefined;
    return found?.open ? found : reject(INVALID_HANDLE, "the handle is not open");
  }

  private path(handle: number, key: number, access: "read" | "write"): string {
    const { space, writable } = this.opened(handle);
    const name = key === 0 ? "" : this.core.firmware.string(key);
    if (access === "write" && !writable) reject(READ_ONLY, "the handle is read-only");
    if (name.length > MAX_NAME) reject(KEY_TOO_LONG, `"${name}" is too long`);
    return `${space}/${name}`;
  }

  private write(path: string, value: NvsValue | undefined): number | void {
    const { state } = this;
    // An unchanged value is not written again (nvs_storage.cpp, writeItem).
    if (String(state.values.get(path)) === String(value)) return;
    if (state.isFull && value !== undefined) return NOT_ENOUGH_SPACE;
    const erase = ++state.writes % PAGE_ENTRIES === 0 ? this.flash.state.eraseUs : 0;
    this.flash.operate("write nvs", WRITE_US + erase, (tear) => {
      if (tear !== "after") return;
      if (value === undefined) state.values.delete(path);
      else state.values.set(path, value);
    });
  }
}
