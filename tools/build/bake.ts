/** Makes the module that the device runs: declarations done, optimised, with fuel. */
import binaryen from "binaryen";
import { dataSegments, memorySize } from "./data.js";
import type { Declared } from "./declare.js";
import { ENTRY_POINTS } from "./entries.js";
import { foldLoads } from "./fold-loads.js";
import { addFuel, exportThrough } from "./fuel.js";
import { linkMachine } from "./machine/link.js";
import type { Model } from "./machine/model.js";
import { FUEL_PER_CALL } from "./metering.js";
import { MEMORY, setFunctionBody, withModule } from "./rewrite.js";
import type { Unit } from "./unit.js";
import { labelOf } from "./wasm/module.js";

export interface Baked {
  binary: Uint8Array;
  /** The same code, with its functions' labels. */
  named: Uint8Array;
}

/** The largest function with one caller that is put into that caller, in Binaryen's nodes. */
export enum Inlining {
  All = -1,
  Small = 30,
}

/** Globals that nothing writes again then become constants, and fold into the code. */
function setGlobals(module: binaryen.Module, values: Declared["globals"]): void {
  const globals = values.map((_, i) => binaryen.getGlobalInfo(module.getGlobalByIndex(i)));
  globals.forEach(({ name, type, mutable }, i) => {
    const value = BigInt(values[i]);
    const [low, high] = [value, value >> 32n].map((half) => Number(BigInt.asIntN(32, half)));
    module.removeGlobal(name);
    module.addGlobal(
      name,
      type,
      mutable,
      type === binaryen.i64 ? module.i64.const(low, high) : module.i32.const(low),
    );
  });
}

/** The gate has left one way here: a store past an array's end. */
function forbidArrayGrowth(unit: Unit, module: binaryen.Module): void {
  const grow = unit.module.functions.find(({ name }) => name === "~lib/array/ensureCapacity");
  if (grow) setFunctionBody(module.getFunction(labelOf(grow)), module.unreachable());
}

/** Binaryen's settings are global, and the compiler changes them too. */
function optimise(module: binaryen.Module, inlining: Inlining): void {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(1);
  binaryen.setDebugInfo(true);
  binaryen.setLowMemoryUnused(false);
  binaryen.setZeroFilledMemory(false);
  binaryen.setAlwaysInlineMaxSize(9);
  binaryen.setFlexibleInlineMaxSize(20);
  binaryen.setOneCallerInlineMaxSize(inlining);
  binaryen.setAllowInliningFunctionsWithLoops(false);
  module.runPasses(["remove-unused-module-elements", "simplify-globals-optimizing"]);
  for (let round = 0; round < 3; round++) module.optimize();
}

function emit(module: binaryen.Module, withNames: boolean): Uint8Array {
  binaryen.setDebugInfo(withNames);
  return module.emitBinary();
}

export function bake(
  unit: Unit,
  declared: Declared,
  model: Model | undefined,
  inlining: Inlining,
): Baked {
  return withModule(unit, (module) => {
    setGlobals(module, declared.globals);
    const entries = linkMachine(unit, module, model);
    ENTRY_POINTS.forEach((name, i) => exportThrough(module, name, entries[i], `catnap:${name}`));
    if (unit.isAssemblyScript) forbidArrayGrowth(unit, module);
    const segments = dataSegments(unit, declared).map(({ address, data }) => ({
      offset: module.i32.const(address),
      data,
    }));
    // The host reads memory too. Exported, it keeps data that no instruction loads.
    module.setMemory(1, 1, MEMORY, segments);
    optimise(module, inlining);
    const memory = new Uint8Array(memorySize(unit, declared));
    memory.set(declared.memory.subarray(0, memory.length));
    if (foldLoads(module, memory)) optimise(module, inlining);
    module.removeExport(MEMORY);

    const tooLong = addFuel(module, ENTRY_POINTS, FUEL_PER_CALL);
    if (tooLong) {
      unit.refuse(
        `${tooLong} could run out of fuel without any loop: its calls come to over ${FUEL_PER_CALL} instructions. Spread the work over several events.`,
      );
    }
    return { binary: emit(module, false), named: emit(module, true) };
  });
}
