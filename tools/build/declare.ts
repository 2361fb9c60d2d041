/** Runs a policy's top-level statements, once, and notes what they declared and left behind. */
import binaryen from "binaryen";
import { LIMITS } from "../abi/constants.js";
import { IMPORT_MODULE, IMPORTS, MACHINE_IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { ADVICE } from "./advice.js";
import { BadDeclaration } from "./bad-declaration.js";
import { declarers, declarersName } from "./entries.js";
import { trailOfError, withLongStacks } from "./frames.js";
import { addFuel } from "./fuel.js";
import { checkMemory } from "./gate.js";
import { globalName, MEMORY, withModule } from "./rewrite.js";
import { declarations, Tables } from "./tables.js";
import type { Unit } from "./unit.js";
import { findTrail, type Trail } from "./wasm/calls.js";
import { Op } from "./wasm/instructions.js";
import { labelOf } from "./wasm/module.js";

const DECLARATION_FUEL = 10_000_000;
const MAX_DECLARATIONS = 10_000;
const RUN = "run";

export interface Declared {
  tables: Tables;
  globals: (number | bigint)[];
  /** The first bytes of memory, as many as a policy may have. */
  memory: Uint8Array;
  /** Where the declarations found their names. */
  names: { address: number; bytes: number }[];
  /** Each call of a `declare_` import, in order. */
  calls: { name: string; answer: number; trail: Trail }[];
}

/** Where the thing that this import gave this index to was first declared. */
export function trailOf({ calls }: Declared, name: string, answer: number): Trail {
  return calls.find((call) => call.name === name && call.answer === answer)?.trail ?? [];
}

class OutOfFuel extends Error {}

function stop(): never {
  throw new OutOfFuel();
}

function compile(bytes: Uint8Array): WebAssembly.Module {
  return new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
}

function host(declared: Declared, memory: () => Uint8Array): WebAssembly.Imports {
  const { tables, names, calls } = declared;
  const text = (address: number, length: number): string => {
    const bytes = memory().subarray(address >>> 0, (address >>> 0) + (length >>> 0) * 2);
    names.push({ address, bytes: bytes.length });
    return new TextDecoder("utf-16le").decode(bytes.subarray(0, 256));
  };
  const noted = Object.entries(declarations(tables, text)).map(([name, declare]) => [
    name,
    (...args: number[]): number => {
      if (calls.length === MAX_DECLARATIONS)
        throw new BadDeclaration(`makes over ${MAX_DECLARATIONS} declarations. Shorten its loop.`);
      const answer = declare(...args);
      calls.push({ name, answer, trail: [] });
      return answer;
    },
  ]);
  // The gate has seen to it that only the last of these can be called.
  const stopped = [...IMPORTS, ...MACHINE_IMPORTS, OUT_OF_FUEL].map(({ name }) => [name, stop]);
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
 * Where each declaration was made, and last where they failed, if they did. Metering moved their
 * instructions, so the original is given the same answers, and the places are read from the stack.
 */
function trailsOf(unit: Unit, answers: number[]): Trail[] {
  const errors: Error[] = [];
  const replay = (): number => answers[errors.push(new Error()) - 1] ?? stop();
  const names = unit.module.functions.flatMap(({ imported }) => imported?.name ?? []);
  const imports = { [IMPORT_MODULE]: Object.fromEntries(names.map((name) => [name, replay])) };
  withLongStacks(() => {
    try {
      const { exports } = new WebAssembly.Instance(compile(unit.bytes), imports);
      (exports.declare as (() => void) | undefined)?.();
    } catch (error) {
      errors.push(error as Error);
    }
  });
  return errors.map((error) => trailOfError(unit.module, error));
}

export function runDeclarations(unit: Unit): Declared {
  const declared: Declared = {
    tables: new Tables(),
    globals: [],
    memory: new Uint8Array(),
    names: [],
    calls: [],
  };
  const memory = (): Uint8Array => new Uint8Array((exports.memory as WebAssembly.Memory).buffer);
  const answers = (): number[] => declared.calls.map(({ answer }) => answer);
  const { exports } = instantiate(unit, host(declared, memory));
  try {
    (exports[RUN] as () => void)();
  } catch (error) {
    if (error instanceof OutOfFuel) neverEnds(unit);
    const cause = (error as Error).message.replace("unreachable", "a value is out of range");
    const trap = cause.includes("unrepresentable")
      ? ADVICE.overflow
      : `fails when the build runs it: ${cause}. Check its indexes and arguments.`;
    unit.refuseAt(
      trailsOf(unit, answers()).at(-1) ?? [],
      error instanceof BadDeclaration ? error.message : trap,
    );
  }
  trailsOf(unit, answers()).forEach((trail, i) => (declared.calls[i].trail = trail));
  checkMemory(unit, memory().subarray(0, unit.memoryEnd).findLastIndex(Boolean) + 1);
  declared.memory = memory().slice(0, LIMITS.memoryBytes);
  for (let i = 0; i < unit.module.globalCount; i++) {
    declared.globals.push((exports[i] as WebAssembly.Global).value as number | bigint);
  }
  return declared;
}
