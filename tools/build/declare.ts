/** Runs a policy's top-level statements, once, and notes what they declared and left behind. */
import binaryen from "binaryen";
import { LIMITS } from "../abi/constants.js";
import { DECLARATIONS, IMPORT_MODULE, IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { declarers, declarersName } from "./entries.js";
import { addFuel } from "./fuel.js";
import { checkMemory } from "./gate.js";
import { globalName, MEMORY, withModule } from "./rewrite.js";
import { BadDeclaration, declarations, Tables } from "./tables.js";
import type { Unit } from "./unit.js";
import { findTrail, type Trail } from "./wasm/calls.js";
import { Op } from "./wasm/instructions.js";
import { labelOf } from "./wasm/module.js";

const DECLARATION_FUEL = 10_000_000;
const RUN = "run";

export interface Declared {
  tables: Tables;
  globals: (number | bigint)[];
  /** The first bytes of memory, as many as a policy may have. */
  memory: Uint8Array;
  /** Where the declarations found their names. */
  names: { address: number; bytes: number }[];
}

class OutOfFuel extends Error {}

function stop(): never {
  throw new OutOfFuel();
}

function compile(bytes: Uint8Array): WebAssembly.Module {
  return new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
}

function host(
  declared: Declared,
  memory: () => Uint8Array,
  answers: number[],
): WebAssembly.Imports {
  const { tables, names } = declared;
  const text = (address: number, length: number): string => {
    const bytes = memory().subarray(address >>> 0, (address >>> 0) + (length >>> 0) * 2);
    names.push({ address, bytes: bytes.length });
    return new TextDecoder("utf-16le").decode(bytes.subarray(0, 256));
  };
  const noted = Object.entries(declarations(tables, text)).map(([name, declare]) => [
    name,
    (...args: number[]): number => answers[answers.push(declare(...args)) - 1],
  ]);
  // The gate has seen to it that only the last of these can be called.
  const stopped = [...IMPORTS, OUT_OF_FUEL].map(({ name }) => [name, stop]);
  return { [IMPORT_MODULE]: Object.fromEntries([...stopped, ...noted]) };
}

/** The module with its declarations metered, and with everything that it can change exported. */
function instrument(unit: Unit): Uint8Array {
  return withModule(unit, (module) => {
    module.addMemoryExport(MEMORY, "memory");
    for (let i = 0; i < unit.module.globalCount; i++)
      module.addGlobalExport(globalName(module, i), `${i}`);
    const calls = declarers(unit).map((func) => module.call(labelOf(func), [], binaryen.none));
    module.addFunction("catnap:run", binaryen.none, binaryen.none, [], module.block(null, calls));
    module.addFunctionExport("catnap:run", RUN);
    if (addFuel(module, [RUN], DECLARATION_FUEL)) neverEnds(unit);
    return module.emitBinary();
  });
}

function instantiate(unit: Unit, imports: WebAssembly.Imports): WebAssembly.Instance {
  const module = compile(instrument(unit));
  try {
    return new WebAssembly.Instance(module, imports);
  } catch (error) {
    unit.refuse(`the module cannot be loaded: ${(error as Error).message.replace(/^.*?: /, "")}.`);
  }
}

function neverEnds(unit: Unit): never {
  const loop = findTrail(unit.module, declarers(unit), ({ op }) => op === Op.Loop) ?? [];
  unit.refuseAt(
    loop,
    `runs out of fuel in ${declarersName(unit)}, which the build must run to its end. Shorten or remove the loop.`,
  );
}

/**
 * Where the declarations failed. Metering moved their instructions, so the original is given the
 * same answers until it fails in the same way, and the place is read from the engine's stack.
 */
function failurePlace(unit: Unit, answers: number[]): Trail {
  const replay = (): number => answers.shift() ?? stop();
  const imports = Object.fromEntries(
    [...IMPORTS, ...DECLARATIONS, OUT_OF_FUEL].map(({ name }) => [name, replay]),
  );
  try {
    const { exports } = new WebAssembly.Instance(compile(unit.bytes), { [IMPORT_MODULE]: imports });
    (exports.declare as () => void)();
    return [];
  } catch (error) {
    const frames = [
      ...((error as Error).stack ?? "").matchAll(/wasm-function\[(\d+)\]:(0x[\da-f]+)/g),
    ];
    return frames.reverse().map(([, index, offset]) => ({
      func: unit.module.functions[Number(index)],
      offset: Number(offset),
    }));
  }
}

export function runDeclarations(unit: Unit): Declared {
  const declared: Declared = {
    tables: new Tables(),
    globals: [],
    memory: new Uint8Array(),
    names: [],
  };
  const memory = (): Uint8Array => new Uint8Array((exports.memory as WebAssembly.Memory).buffer);
  const answers: number[] = [];
  const { exports } = instantiate(unit, host(declared, memory, answers));
  try {
    (exports[RUN] as () => void)();
  } catch (error) {
    if (error instanceof OutOfFuel) neverEnds(unit);
    const cause = (error as Error).message.replace("unreachable", "a value is out of range");
    const trap = `fails when the build runs it: ${cause}. Check its indexes and arguments.`;
    unit.refuseAt(
      failurePlace(unit, answers),
      error instanceof BadDeclaration ? error.message : trap,
    );
  }
  checkMemory(unit, memory().findLastIndex(Boolean) + 1);
  declared.memory = memory().slice(0, LIMITS.memoryBytes);
  for (let i = 0; i < unit.module.globalCount; i++) {
    declared.globals.push((exports[i] as WebAssembly.Global).value as number | bigint);
  }
  return declared;
}
