/** The ways into a module: what the device calls, and what the build does. */
import type { Unit } from "./unit.js";
import { findTrail, type Sought, type Trail } from "./wasm/calls.js";
import { I32, I64 } from "./wasm/instructions.js";
import { ExportKind, findExport, type Func, type Signature } from "./wasm/module.js";

export const ENTRY_POINTS = ["start", "onEvent"] as const;

const TYPE_NAMES: Record<number, string> = { [I32]: "i32", [I64]: "i64", 0x7d: "f32", 0x7c: "f64" };

export type EntryPoint = (typeof ENTRY_POINTS)[number];

function wantedAs(unit: Unit, name: EntryPoint): string {
  const parameter = name === "start" ? "cause: Cause" : "event: Event";
  return unit.isAssemblyScript ? `export function ${name}(${parameter}): void` : `${name}(i32)`;
}

/** The function that is exported under this name, if any. It may leave its parameter out. */
export function findEntryPoint(unit: Unit, name: EntryPoint): Func | undefined {
  const index = findExport(unit.module, name, ExportKind.Function);
  if (index === undefined) return undefined;
  const func = unit.module.functions[index];
  if (func.imported || !["()", "(i32)"].includes(describe(func))) {
    const trail = [{ func, offset: func.code.at(-1)?.offset ?? 0 }];
    const wanted = wantedAs(unit, name);
    unit.refuseAt(trail, `is exported as ${name}${describe(func)}. Make it \`${wanted}\`.`);
  }
  return func;
}

/** `start` and `onEvent`, which a policy without a statechart must export. */
export function entryPoints(unit: Unit): Func[] {
  return ENTRY_POINTS.map(
    (name) =>
      findEntryPoint(unit, name) ??
      unit.refuse(
        `the policy has no statechart, and does not export ${name}. Add \`${wantedAs(unit, name)}\`.`,
      ),
  );
}

/** Only running its declarations can tell for certain. */
export function mayHaveStatechart({ module }: Unit): boolean {
  return module.functions.some(({ imported }) => imported?.name === "declare_machine");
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

/** Every export that is not for the build, and every function that a statechart could be given. */
export function runningRoots(unit: Unit): Func[] {
  const { exports, functions, table } = unit.module;
  const exported = exports
    .filter(({ kind, name }) => kind === ExportKind.Function && name !== "declare")
    .map(({ index }) => functions[index]);
  return mayHaveStatechart(unit) ? [...exported, ...table.values()] : exported;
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
