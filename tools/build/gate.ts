/** What every policy must satisfy, whatever language it was written in. */
import { LIMITS } from "../abi/constants.js";
import { DECLARATIONS, type Import, IMPORT_MODULE, IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { quote, suggest } from "../errors.js";
import { ADVICE, IMPORT_ADVICE } from "./advice.js";
import { ONLY_MVP, type Unit } from "./unit.js";
import { findRecursion, findTrail, type Sought, type Trail } from "./wasm/calls.js";
import { FLOATS, I32, I64, Op } from "./wasm/instructions.js";
import { ExportKind, findExport, type Func, type Signature } from "./wasm/module.js";

export const ENTRY_POINTS = ["start", "onEvent"] as const;

const KNOWN_IMPORTS: readonly Import[] = [...DECLARATIONS, ...IMPORTS, OUT_OF_FUEL];
const TYPE_NAMES: Record<number, string> = { [I32]: "i32", [I64]: "i64", 0x7d: "f32", 0x7c: "f64" };

// Parts of AssemblyScript's own library, by the names of their functions.
const ALLOCATOR = /^~lib\/rt\/stub\//;
const STRINGS = /^~lib\/(string\/|util\/(string|number)\/|.*#(toString|join)(@varargs)?$)/;
/** It would grow an array for an index past its end. The build makes that a trap instead. */
const ARRAY_STORE = /^~lib\/array\/Array<.*>#__set$/;
const SDK = /^~lib\/catnap-esp32\//;

/** Throws an InputError at the first thing that is not allowed. */
export function checkModule(unit: Unit): void {
  checkImports(unit);
  if (unit.isAssemblyScript) checkLibraryUse(unit);
  checkInstructions(unit);
  checkRecursion(unit);
  checkPhases(unit);
  checkPages(unit);
  entryPoints(unit);
}

function checkPages(unit: Unit): void {
  const { memoryPages = 0, dataEnd } = unit.module;
  checkMemory(unit, dataEnd);
  if (memoryPages > 1) {
    unit.refuse(
      `the module asks for too much memory: ${memoryPages} pages of 64 KiB. Declare one page, ` +
        `and use only its first ${LIMITS.memoryBytes} bytes (-Wl,--stack-first,-z,stack-size=1024).`,
    );
  }
}

export function checkMemory(unit: Unit, bytes: number): void {
  if (bytes <= LIMITS.memoryBytes) return;
  unit.refuse(
    `the policy needs too much memory: ${bytes} bytes, and the limit is ${LIMITS.memoryBytes}. ` +
      "Shorten its tables and its log texts, which take two bytes a character.",
  );
}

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

function describe({ params, results }: Signature): string {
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
function runningRoots({ module }: Unit): Func[] {
  return module.exports
    .filter(({ kind, name }) => kind === ExportKind.Function && name !== "declare")
    .map(({ index }) => module.functions[index]);
}

/** The way to an instruction from the policy's exports, or failing that from anywhere. */
function trailTo(unit: Unit, isSought: Sought): Trail | undefined {
  const { module } = unit;
  const roots = [...runningRoots(unit), ...declarers(unit)];
  return findTrail(module, roots, isSought) ?? findTrail(module, module.functions, isSought);
}

function trailToCall(unit: Unit, func: Func): Trail | undefined {
  return trailTo(unit, (_, __, callee) => callee === func);
}

/** The first instruction that the device does not run. The rest of its function is unknown. */
function unreadable(unit: Unit): { trail: Trail; feature: string } | undefined {
  const func = unit.module.functions.find(({ unsupported }) => unsupported);
  if (!func?.unsupported) return undefined;
  const { feature, offset } = func.unsupported;
  return { trail: [...(trailToCall(unit, func) ?? []), { func, offset }], feature };
}

function importHint(module: string, name: string): string {
  const advice = IMPORT_ADVICE.find(([pattern]) => pattern.test(`${module}.${name}`));
  if (advice) return advice[1];
  const names = [...IMPORTS, ...DECLARATIONS].map((entry) => entry.name);
  return names.includes(name) ? `Import it from "${IMPORT_MODULE}".` : suggest(name, names);
}

function checkImports(unit: Unit): void {
  for (const func of unit.module.functions) {
    if (!func.imported) continue;
    const { module, name } = func.imported;
    const refuse = (predicate: string): never =>
      unit.refuseAt(trailToCall(unit, func) ?? unreadable(unit)?.trail ?? [], predicate);
    const known = KNOWN_IMPORTS.find((entry) => entry.name === name);
    if (!known || module !== IMPORT_MODULE) {
      const hint = importHint(module, name);
      return refuse(`needs the unknown import ${quote(`${module}.${name}`)}. ${hint}`);
    }
    const wanted = `(${known.params.map(() => "i32").join(", ")})${known.result ? `: ${known.result}` : ""}`;
    if (describe(func) !== wanted) {
      refuse(`imports ${name}${describe(func)}, but the host's is ${name}${wanted}.`);
    }
  }
}

function checkLibraryUse(unit: Unit): void {
  // The SDK takes the length of a name or a log text.
  const string = trailTo(
    unit,
    (_, func, callee) => STRINGS.test(callee?.name ?? "") && !SDK.test(func.name),
  );
  if (string) unit.refuseAt(string, ADVICE.string);
  const roots = runningRoots(unit);
  const allocation = findTrail(
    unit.module,
    roots,
    (_, __, callee) => ALLOCATOR.test(callee?.name ?? ""),
    (callee) => !ARRAY_STORE.test(callee.name),
  );
  const declaration = findTrail(unit.module, roots, (_, __, callee) => isDeclaration(callee));
  if (allocation && !declaration) unit.refuseAt(allocation, ADVICE.allocation);
}

function checkInstructions(unit: Unit): void {
  const isAllocator = (func: Func): boolean => unit.isAssemblyScript && ALLOCATOR.test(func.name);
  const grow = trailTo(unit, ({ op }, func) => op === Op.MemoryGrow && !isAllocator(func));
  if (grow) unit.refuseAt(grow, ADVICE.memoryGrow);

  const found = unreadable(unit);
  if (found) {
    const { trail, feature } = found;
    unit.refuseAt(trail, feature === FLOATS ? ADVICE.float : `uses ${feature}. ${ONLY_MVP}`);
  }

  const indirect = trailTo(unit, ({ op }) => op === Op.CallIndirect);
  if (indirect) unit.refuseAt(indirect, ADVICE.indirectCall);
}

function checkRecursion(unit: Unit): void {
  const ring = findRecursion(unit.module);
  if (!ring) return;
  const short = (func: Func): string => quote(func.name.replace(/^.*\//, ""));
  const names = [...ring, ring[0]].map(({ func }) => short(func));
  const shown = names.length > 6 ? [...names.slice(0, 5), "…"] : names;
  const lead = trailToCall(unit, ring[0].func) ?? [];
  unit.refuseAt([...lead, ...ring], `is recursive (${shown.join(" calls ")}), ${ADVICE.recursion}`);
}

function isDeclaration(func?: Func): boolean {
  return DECLARATIONS.some(({ name }) => name === func?.imported?.name);
}

/** Declarations run in the build and everything else on the device, so the two may not mix. */
function checkPhases(unit: Unit): void {
  const { module } = unit;
  let name = "";
  const callsImport =
    (declares: boolean): Sought =>
    (_, __, callee) => {
      name = callee?.imported?.name ?? "";
      return name !== "" && isDeclaration(callee) === declares;
    };
  const late = findTrail(module, runningRoots(unit), callsImport(true));
  if (late) {
    const where = unit.isAssemblyScript ? "a top-level constant" : "`declare`";
    unit.refuseAt(
      late,
      `declares a ${name.replace("declare_", "")} while the policy runs. Move it into ${where}, which the build works out.`,
    );
  }
  const early = findTrail(module, declarers(unit), callsImport(false));
  if (early) {
    unit.refuseAt(
      early,
      `calls ${name} from ${declarersName(unit)}, which runs in the build and may only declare. Move it into the exported \`start\`.`,
    );
  }
}
