/** The wasm instance of the shim that a spec runs on: its memory, and the exports of host-c/spec. */
import type { Import } from "../abi/imports.js";

/** Functions for a module to import, by name. */
export type Calls = Record<string, (...args: never[]) => number | bigint | boolean | void>;

interface Exports {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
  __stack_pointer: WebAssembly.Global;
  __wasm_call_ctors(): void;
  catnap_record_activity(): void;
  catnap_emergency_stop(): void;
  catnap_user_store(cell: number, value: number): void;
  catnap_state_name(): number;
  sim_embed(boardSize: number, policySize: number): number;
  sim_layout(): number;
  spec_start(applicationPin: number): number;
  spec_step(): void;
  spec_set(setting: number, value: number): void;
  spec_swap(): void;
  spec_fault(): void;
  spec_receive(frame: number, size: number): void;
  spec_call(name: number, slots: number): number;
}

/** The stack grows down towards address 0 and never gets this far, so arguments are put here. */
export const SCRATCH = 16;
const SLOTS = SCRATCH + 32;
export const SLOT_BYTES = 8;

export class Firmware {
  readonly exports: Exports;
  /** The memory never grows, so this view stays valid. */
  readonly memory: Buffer;
  private readonly boardAddress: number;
  private readonly stackTop: number;
  private readonly memoryAtReset: Buffer;

  constructor(
    module: WebAssembly.Module,
    imports: Record<string, Calls>,
    board: Uint8Array,
    policy: Uint8Array,
  ) {
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
    this.memory = Buffer.from(this.exports.memory.buffer);
    this.stackTop = this.exports.__stack_pointer.value as number;
    const embedded = this.exports.sim_embed(board.length, policy.length);
    this.boardAddress = this.u32(embedded);
    this.memory.set(policy, this.u32(embedded + 8));
    this.memoryAtReset = Buffer.from(this.memory);
    this.writeBoard(board);
  }

  /** Replaces the board's table with one of the same size. */
  writeBoard(board: Uint8Array): void {
    for (const memory of [this.memory, this.memoryAtReset]) memory.set(board, this.boardAddress);
  }

  u32(address: number): number {
    return this.memory.readUInt32LE(address);
  }

  /** Writes an ESP-IDF call's result, and returns ESP_OK. */
  answer(address: number, value: number): number {
    this.memory.writeUInt32LE(value >>> 0, address);
    return 0;
  }

  string(address: number): string {
    return this.memory.toString("latin1", address, this.memory.indexOf(0, address));
  }

  /** Calls a C function pointer. */
  call(pointer: number, ...args: number[]): void {
    (this.exports.__indirect_function_table.get(pointer) as (...args: number[]) => void)(...args);
  }

  /** Calls one of the policy's imports, and throws if the shim refuses its arguments. */
  callImport({ name, result }: Pick<Import, "name" | "result">, args: number[]): number | bigint {
    this.memory.write(`${name}\0`, SCRATCH, "latin1");
    args.forEach((value, i) => this.answer(SLOTS + SLOT_BYTES * (result ? i + 1 : i), value));
    const failure = this.exports.spec_call(SCRATCH, SLOTS);
    if (failure !== 0) throw new Error(`${name} failed: ${this.string(failure)}`);
    return this.resultIn(SLOTS, result);
  }

  resultIn(slots: number, type: Import["result"]): number | bigint {
    return type === "i64" ? this.memory.readBigInt64LE(slots) : this.memory.readInt32LE(slots);
  }

  /** After an exception has left the C code. */
  resetStack(): void {
    this.exports.__stack_pointer.value = this.stackTop;
  }

  /** RAM is lost. RTC_DATA outlives only deep sleep, and RTC_NOINIT everything but a power cut. */
  reset(keepsRtcData: boolean, keepsRtcNoInit: boolean): void {
    const bounds = this.exports.sim_layout();
    const kept = [keepsRtcData, keepsRtcNoInit].map((isKept, i) => {
      const [start, end] = [this.u32(bounds + 8 * i), this.u32(bounds + 8 * i + 4)];
      return { start, bytes: Buffer.from(this.memory.subarray(start, isKept ? end : start)) };
    });
    this.memory.set(this.memoryAtReset);
    for (const { start, bytes } of kept) this.memory.set(bytes, start);
    this.resetStack();
    this.exports.__wasm_call_ctors();
  }
}
