/** Puts a statechart's code into the policy's module, in the place of the `machine_` imports. */
import binaryen from "binaryen";
import { ENTRY_POINTS, entryPoints, findEntryPoint } from "../entries.js";
import type { Unit } from "../unit.js";
import { type Func, labelOf } from "../wasm/module.js";
import { isMachineImport } from "./calls.js";
import { generatedName, generateMachine, type Linker } from "./generate.js";
import type { Model } from "./model.js";

const { i32: I32, none: NONE } = binaryen;

function linkerOf(unit: Unit, module: binaryen.Module): Linker {
  // A function may leave out its last parameter, and an action's result is dropped.
  const call = (func: Func, operands: number[], wanted: binaryen.Type): number => {
    const { results } = binaryen.getFunctionInfo(module.getFunction(labelOf(func)));
    const code = module.call(labelOf(func), operands.slice(0, func.params.length), results);
    return results === wanted ? code : module.drop(code);
  };
  return {
    call: (index, operands, result) => call(unit.module.table.get(index)!, operands, result),
    callExport: (name, argument) => {
      const func = findEntryPoint(unit, name);
      return func && call(func, [argument], NONE);
    },
  };
}

/** Returns the names of the functions that serve as `start` and `onEvent`. */
export function linkMachine(
  unit: Unit,
  module: binaryen.Module,
  model: Model | undefined,
): string[] {
  if (model) generateMachine(module, model, linkerOf(unit, module));
  for (const func of unit.module.functions.filter(isMachineImport)) {
    const params = func.params.map(() => I32);
    const result = func.results.length > 0 ? I32 : NONE;
    const operands = params.map((type, i) => module.local.get(i, type));
    const body = model
      ? module.call(generatedName(func.imported!.name), operands, result)
      : module.unreachable();
    module.removeFunction(labelOf(func));
    module.addFunction(labelOf(func), binaryen.createType(params), result, [], body);
  }
  return model ? ENTRY_POINTS.map(generatedName) : entryPoints(unit).map(labelOf);
}
