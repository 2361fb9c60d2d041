/** What every instance of a compiled spec exports, and the declarations that it imports. */
import type { Tables } from "../build/tables.js";
import type { Calls } from "./firmware.js";

export interface SpecExports {
  memory: WebAssembly.Memory;
  table: WebAssembly.Table;
  _start(): void;
  __new(bytes: number, id: number): number;
}

/** An AssemblyScript string has its size in the word before it. */
export function readString(memory: Buffer, address: number): string {
  if (address === 0) return "";
  return memory.toString("utf16le", address, address + memory.readUInt32LE(address - 4));
}

export function declarations(tables: Tables, memory: () => Buffer): Calls {
  const text = (address: number, length: number): string =>
    memory().toString("utf16le", address, address + 2 * length);
  return {
    declare_role: (at: number, length: number, kind: number) => tables.role(text(at, length), kind),
    declare_setting: (
      at: number,
      length: number,
      initial: number,
      min: number,
      max: number,
      unit: number,
    ) => tables.setting({ name: text(at, length), initial, min, max, unit }),
    declare_state: (at: number, length: number) => tables.state(text(at, length)),
    declare_timer: () => tables.timer(),
    declare_value: (at: number, length: number) => tables.value(text(at, length)),
  };
}
