/** The ways into a module: what the device calls, and what the build does. */
import type { Unit } from "./unit.js";
import { findTrail, type Sought, type Trail } from "./wasm/calls.js";
import { I32, I64 } from "./wasm/instructions.js";
import { ExportKind, findExport, type Func, type Signature } from "./wasm/module.js";

export const ENTRY_POINTS = ["start", "onEvent"] as const;

const TYPE_NAMES: Record<number, string> = { [I32]: "i32", [I64]: "i64", 0x7d: "f32", 0x7c: "f64" };

/** `start` and `onEvent`. Either may leave its parameter out. */
export function entryPoints(unit: Unit): Func[] {
  const { module } = unit;
  return ENTRY_POINTS.map((name) => {
    const parameter = name === "start" ? "cause: Cause" : "event: Event";
    const wanted = unit.isAssemblyScript
      ? `export function ${name}(${parameter}): void`
      : `${name}(i32)`;
    const index = findExport(module, name, ExportKind.Function);
    if (index === undefined) unit.refuse(`the policy does not export ${name}. Add \`${wanted}\`.`);
    const func = module.functions[index];
    if (func.imported || !["()", "(i32)"].includes(describe(func))) {
      const trail = [{ func, offset: func.code.at(-1)?.offset ?? 0 }];
      unit.refuseAt(trail, `is exported as ${name}${describe(func)}. Make it \`${wanted}\`.`);
    }
    return func;
  });
}

export function describe({ params, results }: Signature): string {
  const names = (types: number[]): string =>
    types.map((type) => TYPE_NAMES[type] ?? "?").join(", ");
  return `(${names(params)})${results.length > 0 ? `: ${names(results)}` : ""}`;
}

/** What the build runs: the start function, then `declare`, for a language that has no other. */
export function declarers(unit: Unit): Func[] {
  const { module } = unit;
  const index = findExport(module, "declare", ExportKind.Function);
  const found = [module.start, index === undefined ? undefined : module.functions[index]];
  return found.flatMap((func) => {
    if (func && (func.imported || describe(func) !== "()")) {
      unit.refuse(
        "the start function and `declare` must be the module's own, with no parameter or result.",
      );
    }
    return func ?? [];
  });
}

export function declarersName(unit: Unit): string {
  if (unit.isAssemblyScript) return "a top-level statement";
  return unit.module.start ? "the start function" : "`declare`";
}

/** Every export that is not for the build. */
export function runningRoots({ module }: Unit): Func[] {
  return module.exports
    .filter(({ kind, name }) => kind === ExportKind.Function && name !== "declare")
    .map(({ index }) => module.functions[index]);
}

/** The way to an instruction from the policy's exports, or failing that from anywhere. */
export function trailTo(unit: Unit, isSought: Sought): Trail | undefined {
  const { module } = unit;
  const roots = [...runningRoots(unit), ...declarers(unit)];
  return findTrail(module, roots, isSought) ?? findTrail(module, module.functions, isSought);
}

export function trailToCall(unit: Unit, func: Func): Trail | undefined {
  return trailTo(unit, (_, __, callee) => callee === func);
}
