/** What every instance of a compiled spec exports, and the declarations that it imports. */
import { declarations, type Tables } from "../build/tables.js";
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

export function specDeclarations(tables: Tables, memory: () => Buffer): Calls {
  return declarations(tables, (at, length) => memory().toString("utf16le", at, at + 2 * length));
}
