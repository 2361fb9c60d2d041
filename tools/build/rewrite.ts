/** Opens a module in Binaryen, which knows globals by name and not by index. */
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
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    unit.refuse("the module nests its expressions or calls too deeply to be built.");
  } finally {
    module.dispose();
  }
}

export function globalName(module: binaryen.Module, index: number): string {
  return binaryen.getGlobalInfo(module.getGlobalByIndex(index)).name;
}

/** Present in binaryen.js, but missing from its declarations. */
type Wrapper = { setBody: (owner: number, body: binaryen.ExpressionRef) => void };
const wrappers = binaryen as unknown as { Loop: Wrapper; Function: Wrapper };

export const setLoopBody = wrappers.Loop.setBody;
export const setFunctionBody = wrappers.Function.setBody;
