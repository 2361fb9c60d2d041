/** The firmware's wasm instance: its memory, its function pointers and the glue's exports. */
import type { ChipName } from "../../chips/index.js";
import type { Saver } from "../world.js";
import type { Halt } from "./peripheral.js";
import { Shared } from "./shared.js";

export interface Firmware {
  chip: ChipName;
  module: WebAssembly.Module;
  /** CONFIG_USJ_NO_AUTO_LS_ON_CONNECTION. It is on unless given, as in sdkconfig.defaults. */
  usbHostLock?: boolean;
}

export interface Embedded {
  board: Uint8Array;
  policy: Uint8Array;
  ownerKey: Uint8Array;
}

type Callable = (...args: number[]) => number;

/** host-c/sim/src/glue.c, and the firmware's public calls. */
export interface Exports extends Record<string, unknown> {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
  __stack_pointer: WebAssembly.Global;
  __wasm_call_ctors(): void;
  app_main(): void;
  sim_embed(boardSize: number, policySize: number): number;
  sim_layout(): number;
  sim_shared_address(): number;
  sim_running_tag(): number;
  sim_run_timer(): void;
  sim_run_task(code: number, argument: number): void;
  sim_publish(): void;
  sim_panic(): void;
  sim_restart(): void;
  catnap_record_activity(): void;
  catnap_emergency_stop(): void;
  catnap_policy_name(): number;
  sim_cell(cell: number): number;
  sim_value_name(index: number): number;
}

const PAGE_WORDS = 512;
const ASCII = /^[ -~]*$/;
const decoder = new TextDecoder();

export class Instance implements Saver<Int32Array[]> {
  readonly exports: Exports;
  /** The memory never grows, so these views stay valid. */
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  readonly shared: Shared;
  private readonly functions: Callable[] = [];
  private readonly strings = new Map<number, string>();
  private readonly stackTop: number;
  private readonly image: Uint8Array;
  private readonly rtcData: Uint8Array;
  private readonly rtcNoInit: Uint8Array;
  private pages: Int32Array[] = [];

  constructor(firmware: Firmware, imports: WebAssembly.Imports, embedded: Embedded) {
    this.exports = new WebAssembly.Instance(firmware.module, imports).exports as Exports;
    const { buffer } = this.exports.memory;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
    this.shared = new Shared(buffer, this.exports.sim_shared_address());
    this.stackTop = this.exports.__stack_pointer.value as number;

    const table = this.exports.sim_embed(embedded.board.length, embedded.policy.length);
    this.bytes.set(embedded.board, this.u32(table));
    this.bytes.set(embedded.policy, this.u32(table + 8));
    this.bytes.set(embedded.ownerKey, this.u32(table + 16));
    const layout = this.exports.sim_layout();
    this.rtcData = this.bytes.subarray(this.u32(layout), this.u32(layout + 4));
    this.rtcNoInit = this.bytes.subarray(this.u32(layout + 8), this.u32(layout + 12));
    this.image = this.bytes.slice();
    this.wipe("power-off");
  }

  u32(address: number): number {
    return this.words[address >> 2] >>> 0;
  }

  /** The first `count` members of a struct of words. */
  fields(address: number, count: number): number[] {
    return Array.from({ length: count }, (_, field) => this.u32(address + 4 * field));
  }

  setU32(address: number, value: number): void {
    this.words[address >> 2] = value;
  }

  /** A copy. */
  read(address: number, size: number): Uint8Array {
    return this.bytes.slice(address, address + size);
  }

  /** The same few names are read after every step, and comparing is cheaper than decoding. */
  string(address: number): string {
    const { bytes } = this;
    const known = this.strings.get(address) ?? "";
    let same = 0;
    while (same < known.length && bytes[address + same] === known.charCodeAt(same)) same++;
    if (same === known.length && bytes[address + same] === 0) return known;
    const end = bytes.indexOf(0, address);
    const text = decoder.decode(bytes.subarray(address, end));
    if (ASCII.test(text)) this.strings.set(address, text);
    return text;
  }

  /** A C function pointer. Call it only from an interrupt's handler or from an import. */
  function(pointer: number): Callable {
    const table = this.exports.__indirect_function_table;
    return (this.functions[pointer] ??= table.get(pointer) as Callable);
  }

  /** Lends `use` some of the C stack, for the arguments of a callback. */
  withStack(size: number, use: (address: number) => void): void {
    const pointer = this.exports.__stack_pointer;
    const before = pointer.value as number;
    pointer.value = (before - size) & ~15;
    use(pointer.value as number);
    pointer.value = before;
  }

  /**
   * RAM is lost. RTC_DATA outlives deep sleep only; RTC_NOINIT outlives resets too, and is noise
   * after power-on (esp_attr.h, esp_image_format.c).
   */
  wipe(why: Halt): void {
    const data = this.rtcData.slice();
    const noInit = this.rtcNoInit.map((byte, i) => (why === "power-off" ? 0xa5 + 37 * i : byte));
    this.bytes.set(this.image);
    if (why === "deep-sleep") this.rtcData.set(data);
    this.rtcNoInit.set(noInit);
    this.resetStack();
  }

  resetStack(): void {
    this.exports.__stack_pointer.value = this.stackTop;
  }

  /** Pages that have not changed are shared between snapshots. The stack is empty, and left out. */
  save(): Int32Array[] {
    const { words } = this;
    const pages: Int32Array[] = [];
    for (let start = this.stackTop >> 2; start < words.length; start += PAGE_WORDS) {
      const old = this.pages.at(pages.length);
      let same = 0;
      if (old) while (same < old.length && old[same] === words[start + same]) same++;
      pages.push(old && same === old.length ? old : words.slice(start, start + PAGE_WORDS));
    }
    return (this.pages = pages);
  }

  load(pages: Int32Array[]): void {
    pages.forEach((page, i) => this.words.set(page, (this.stackTop >> 2) + i * PAGE_WORDS));
    this.pages = pages;
  }
}
