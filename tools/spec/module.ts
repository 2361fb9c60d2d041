/** What every instance of a compiled spec exports, and the declarations that it imports. */
import { Cell, FIXED_VALUES, type RoleKind, StateIndex } from "../abi/constants.js";
import { BadDeclaration } from "../build/bad-declaration.js";
import { declarations, Tables } from "../build/tables.js";
import type { PolicySetting } from "../image/index.js";
import type { Calls } from "./firmware.js";

export interface SpecExports {
  memory: WebAssembly.Memory;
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
  parentCount = 0;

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

  /** Parents count down, so that as many states as possible have their own bit in a mask. */
  parent(): number {
    return Math.max(StateIndex.Machine - ++this.parentCount, 0);
  }

  /** The mask of the state with this name and of all that contain it. */
  maskOf(name: string): number {
    const active = new Set([this.states.findIndex((state) => state.name === name)]);
    for (const index of active)
      for (const { parent, child } of this.chart.children) if (child === index) active.add(parent);
    active.delete(-1);
    return [...active, StateIndex.Machine].reduce((mask, index) => mask | (1 << index), 0);
  }
}

export function specDeclarations(tables: SpecTables, memory: () => Buffer): Calls {
  const text = (at: number, length: number): string =>
    memory().toString("utf16le", at, at + 2 * length);
  const unlimited = Object.entries(declarations(tables, text)).map(([name, declare]) => [
    name,
    (...args: number[]): number => {
      try {
        return declare(...args);
      } catch (error) {
        if (error instanceof BadDeclaration) return 0;
        throw error;
      }
    },
  ]);
  return { ...Object.fromEntries(unlimited), declare_parent: () => tables.parent() };
}
