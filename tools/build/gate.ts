/** What every policy must satisfy, whatever language it was written in. */
import { LIMITS } from "../abi/constants.js";
import { DECLARATIONS, type Import, IMPORT_MODULE, IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { quote, suggest } from "../errors.js";
import { ADVICE } from "./advice.js";
import { ONLY_MVP, type Unit } from "./unit.js";
import { findRecursion, findTrail, type Trail } from "./wasm/calls.js";
import { FLOATS, I32, I64, Op } from "./wasm/instructions.js";
import { ExportKind, findExport, type Func, type Signature } from "./wasm/module.js";

export const ENTRY_POINTS = ["start", "onEvent"] as const;

const KNOWN_IMPORTS: readonly Import[] = [...DECLARATIONS, ...IMPORTS, OUT_OF_FUEL];
const TYPE_NAMES: Record<number, string> = { [I32]: "i32", [I64]: "i64", 0x7d: "f32", 0x7c: "f64" };

// Parts of AssemblyScript's own library, by the names of their functions.
const ALLOCATOR = /^~lib\/rt\/stub\//;
const STRINGS = /^~lib\/(string\/|util\/(string|number)\/|.*#(toString|join)(@varargs)?$)/;
const SDK = /^~lib\/catnap-esp32\//;

/** Throws an InputError at the first thing that is not allowed. */
export function checkModule(unit: Unit): void {
  checkImports(unit);
  const entries = entryPoints(unit);
  if (unit.isAssemblyScript) checkLibraryUse(unit, entries);
  checkInstructions(unit);
  checkRecursion(unit);
  checkPhases(unit, entries);
  const { memoryPages = 0, dataEnd } = unit.module;
  checkMemory(unit, dataEnd);
  if (memoryPages > 1) {
    unit.refuse(
      `the module asks for too much memory: ${memoryPages} pages of 64 KiB. Declare one page, ` +
        `and use only its first ${LIMITS.memoryBytes} bytes.`,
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

/** The way to an instruction from the policy's exports, or failing that from anywhere. */
function trailTo(unit: Unit, isSought: Parameters<typeof findTrail>[2]): Trail | undefined {
  const { module } = unit;
  const exported = module.exports.filter(({ kind }) => kind === ExportKind.Function);
  const roots = [
    ...exported.map(({ index }) => module.functions[index]),
    ...(module.start ? [module.start] : []),
  ];
  return findTrail(module, roots, isSought) ?? findTrail(module, module.functions, isSought);
}

function checkImports(unit: Unit): void {
  for (const func of unit.module.functions) {
    if (!func.imported) continue;
    const { module, name } = func.imported;
    const refuse = (predicate: string): never =>
      unit.refuseAt(trailTo(unit, (_, __, callee) => callee === func) ?? [], predicate);
    const known = KNOWN_IMPORTS.find((entry) => entry.name === name);
    if (!known || module !== IMPORT_MODULE) {
      const hint = known
        ? `Import it from "${IMPORT_MODULE}".`
        : suggest(
            name,
            [...IMPORTS, ...DECLARATIONS].map((entry) => entry.name),
          );
      return refuse(`needs the unknown import ${quote(`${module}.${name}`)}. ${hint}`);
    }
    const wanted = `(${known.params.map(() => "i32").join(", ")})${known.result ? `: ${known.result}` : ""}`;
    if (describe(func) !== wanted) {
      refuse(`imports ${name}${describe(func)}, but the host's is ${name}${wanted}.`);
    }
  }
}

function checkLibraryUse(unit: Unit, entries: Func[]): void {
  // The SDK takes the length of a name or a log text.
  const string = trailTo(
    unit,
    (_, func, callee) => STRINGS.test(callee?.name ?? "") && !SDK.test(func.name),
  );
  if (string) unit.refuseAt(string, ADVICE.string);
  const allocation = findTrail(unit.module, entries, (_, __, callee) =>
    ALLOCATOR.test(callee?.name ?? ""),
  );
  const declaration = findTrail(unit.module, entries, (_, __, callee) => isDeclaration(callee));
  if (allocation && !declaration) unit.refuseAt(allocation, ADVICE.allocation);
}

function checkInstructions(unit: Unit): void {
  const isAllocator = (func: Func): boolean => unit.isAssemblyScript && ALLOCATOR.test(func.name);
  const grow = trailTo(unit, ({ op }, func) => op === Op.MemoryGrow && !isAllocator(func));
  if (grow) unit.refuseAt(grow, ADVICE.memoryGrow);

  for (const func of unit.module.functions) {
    if (!func.unsupported) continue;
    const { feature, offset } = func.unsupported;
    const trail = [...(trailTo(unit, (_, __, callee) => callee === func) ?? []), { func, offset }];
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
  const lead = trailTo(unit, (_, __, callee) => callee === ring[0].func) ?? [];
  unit.refuseAt([...lead, ...ring], `is recursive (${shown.join(" calls ")}), ${ADVICE.recursion}`);
}

export function isDeclaration(func?: Func): boolean {
  return DECLARATIONS.some(({ name }) => name === func?.imported?.name);
}

/** Declarations run in the build and everything else on the device, so the two may not mix. */
function checkPhases(unit: Unit, entries: Func[]): void {
  const { module } = unit;
  let name = "";
  const isImport = (callee: Func | undefined, declares: boolean): boolean => {
    name = callee?.imported?.name ?? "";
    return name !== "" && isDeclaration(callee) === declares;
  };
  const late = findTrail(module, entries, (_, __, callee) => isImport(callee, true));
  if (late) {
    unit.refuseAt(
      late,
      `calls ${name} while the policy runs. Declare it in a top-level constant, which the build works out.`,
    );
  }
  if (module.start?.imported) unit.refuse("the start function is an import. Remove it.");
  const early = findTrail(module, module.start ? [module.start] : [], (_, __, callee) =>
    isImport(callee, false),
  );
  if (early) {
    const where = unit.isAssemblyScript ? "a top-level statement" : "the start function";
    unit.refuseAt(
      early,
      `calls ${name} from ${where}, which runs in the build and may only declare. Move it into the exported \`start\`.`,
    );
  }
}
