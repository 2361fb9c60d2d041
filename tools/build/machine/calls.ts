/** What the policy's own code does to its statechart, as far as its calls show. */
import { MACHINE_IMPORTS } from "../../abi/imports.js";
import { findTrail, type Trail } from "../wasm/calls.js";
import { Op } from "../wasm/instructions.js";
import type { Func, Module } from "../wasm/module.js";

export function isMachineImport({ imported }: Func): boolean {
  return MACHINE_IMPORTS.some(({ name }) => name === imported?.name);
}

/** The way from one of the roots to a call of one of these imports. */
export function trailToImport(
  module: Module,
  roots: Func[],
  ...names: string[]
): Trail | undefined {
  return findTrail(module, roots, (_, __, callee) => names.includes(callee?.imported?.name ?? ""));
}

/**
 * The indexes of the states that code under these roots passes to `enter`. An index is undefined
 * where the state is computed, or where the module is optimised and no longer shows it.
 */
export function enteredStates(
  module: Module,
  roots: Func[],
  globals: (number | bigint)[],
): (number | undefined)[] {
  const isEnter = ({ name }: Func): boolean => name.endsWith("/State#enter");
  const changing = new Set<number>();
  findTrail(module, [...module.table.values(), ...roots], ({ op, args }) => {
    if (op === Op.GlobalSet) changing.add(args[0]);
    return false;
  });
  const entered: (number | undefined)[] = [];
  findTrail(
    module,
    roots,
    (instruction, func, callee) => {
      if (callee?.imported?.name === "machine_enter") entered.push(undefined);
      if (!callee || !isEnter(callee)) return false;
      const { op, args } = func.code[func.code.indexOf(instruction) - 1];
      const isKnown = op === Op.GlobalGet && !changing.has(args[0]);
      entered.push(isKnown ? Number(globals[args[0]]) >>> 8 : undefined);
      return false;
    },
    (callee) => !isEnter(callee),
  );
  return entered;
}
