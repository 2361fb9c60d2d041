/** What every instance of a compiled spec exports, and the declarations that it imports. */
import { Cell, FIXED_VALUES, type RoleKind } from "../abi/constants.js";
import { declarations, Tables } from "../build/tables.js";
import type { PolicySetting } from "../image/index.js";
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

function indexIn<T extends { name: string }>(table: T[], entry: T): number {
  const index = table.findIndex(({ name }) => name === entry.name);
  return index < 0 ? table.push(entry) - 1 : index;
}

/**
 * A spec may import several policies, so it declares more than any one of them may. Its tables only
 * note the names. The build checks each policy by itself.
 */
export class SpecTables extends Tables {
  override role(name: string, kind: RoleKind): number {
    return indexIn(this.roles, { name, kind });
  }

  override setting(setting: PolicySetting): number {
    return indexIn(this.settings, setting);
  }

  override state(name: string): number {
    return indexIn(this.states, { name });
  }

  override value(name: string): number {
    return FIXED_VALUES.get(name) ?? Cell.Named + indexIn(this.values, { name });
  }

  override timer(): number {
    return this.timerCount++;
  }
}

export function specDeclarations(tables: Tables, memory: () => Buffer): Calls {
  return declarations(tables, (at, length) => memory().toString("utf16le", at, at + 2 * length));
}
