/** Opens a module in Binaryen, which knows functions and globals by name and not by index. */
import binaryen from "binaryen";
import type { Unit } from "./unit.js";

/** Binaryen's name for a memory that has none. */
export const MEMORY = "0";

/** The module comes with no exports and no start function, and always with a memory. */
export function withModule<T>(unit: Unit, use: (module: binaryen.Module) => T): T {
  const module = binaryen.readBinary(unit.module.bare);
  try {
    module.setFeatures(binaryen.Features.SignExt);
    if (unit.module.memoryPages === undefined) module.setMemory(1, 1);
    return use(module);
  } finally {
    module.dispose();
  }
}

export function functionName(module: binaryen.Module, index: number): string {
  return binaryen.getFunctionInfo(module.getFunctionByIndex(index)).name;
}

export function globalName(module: binaryen.Module, index: number): string {
  return binaryen.getGlobalInfo(module.getGlobalByIndex(index)).name;
}
