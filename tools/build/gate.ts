/** What every policy must satisfy, whatever language it was written in. */
import { LIMITS } from "../abi/constants.js";
import { DECLARATIONS, type Import, IMPORT_MODULE, IMPORTS } from "../abi/imports.js";
import { MACHINE_IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { quote, suggest } from "../errors.js";
import { ADVICE, IMPORT_ADVICE } from "./advice.js";
import {
  declarers,
  declarersName,
  describe,
  entryPoints,
  mayHaveStatechart,
  runningRoots,
  trailTo,
  trailToCall,
} from "./entries.js";
import { ONLY_MVP, type Unit } from "./unit.js";
import { findRecursion, findTrail, type Sought, type Trail } from "./wasm/calls.js";
import { FLOATS, Op } from "./wasm/instructions.js";
import type { Func } from "./wasm/module.js";

/** Before it is optimised. More would take the optimiser long, and still not fit. */
const MAX_CODE_BYTES = 3 * LIMITS.imageBytes;

const KNOWN_IMPORTS: readonly Import[] = [
  ...DECLARATIONS,
  ...MACHINE_IMPORTS,
  ...IMPORTS,
  OUT_OF_FUEL,
];

// Parts of AssemblyScript's own library, by the names of their functions.
const ALLOCATOR = /^~lib\/rt\/stub\//;
const STRINGS = /^~lib\/(string\/|util\/(string|number)\/|.*#(toString|join)(@varargs)?$)/;
/** It would grow an array for an index past its end. The build makes that a trap instead. */
const ARRAY_STORE = /^~lib\/array\/Array<.*>#__set$/;
const SDK = /^~lib\/catnap-esp32\//;

/** Throws an InputError at the first thing that is not allowed. */
export function checkModule(unit: Unit): void {
  checkSize(unit);
  checkImports(unit);
  if (unit.isAssemblyScript) checkLibraryUse(unit);
  checkInstructions(unit);
  checkRecursion(unit);
  checkPhases(unit);
  checkPages(unit);
  if (!mayHaveStatechart(unit)) entryPoints(unit);
}

function checkSize(unit: Unit): void {
  const bytes = unit.module.functions.reduce((sum, { body }) => sum + body.length, 0);
  if (bytes <= MAX_CODE_BYTES) return;
  unit.refuse(
    `the module has ${bytes} bytes of code, too much for an image, whose limit is ${LIMITS.imageBytes}.`,
  );
}

function checkPages(unit: Unit): void {
  const { memoryPages = 0 } = unit.module;
  checkMemory(unit, unit.dataEnd);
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

export function isDeclaration(func?: Func): boolean {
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
    const what =
      /^declare_(role|setting|state|timer|value)$/.exec(name)?.[1] ?? "part of a statechart";
    unit.refuseAt(
      late,
      `declares a ${what} while the policy runs. Move it into ${where}, which the build works out.`,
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
