/**
 * Runs a policy's unoptimised module in this process, where its instructions still have their
 * lines. A statechart gets the same generated code as in an image, in a module of its own.
 */
import binaryen from "binaryen";
import { IMPORT_MODULE, MACHINE_IMPORTS } from "../abi/imports.js";
import { ENTRY_POINTS } from "./entries.js";
import { framesOf, withLongStacks } from "./frames.js";
import { buildModel } from "./machine/build-model.js";
import { generatedName, generateMachine } from "./machine/generate.js";
import type { Model } from "./machine/model.js";
import { declarations, Tables } from "./tables.js";

type Call = (...args: number[]) => number;

export interface NativePolicy {
  memory: WebAssembly.Memory;
  start(cause: number): void;
  onEvent(event: number): void;
  /**
   * The statechart's transitions, by the index that `onTransition` gets. `offsets` are those of the
   * stack at the declaration, innermost first.
   */
  transitions: { offsets: number[] }[];
}

function instantiate(bytes: Uint8Array, imports: WebAssembly.Imports): WebAssembly.Exports {
  const module = new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
  return new WebAssembly.Instance(module, imports).exports;
}

function instantiateMachine(
  model: Model,
  policy: WebAssembly.Exports,
  imports: WebAssembly.Imports,
  onTransition: (index: number) => void,
): WebAssembly.Exports {
  const module = new binaryen.Module();
  const callbacks: Record<string, Call> = {};
  // Each goes through JavaScript, which lets a function leave out a parameter or add a result.
  const call = (target: Call, operands: number[], result: binaryen.Type): number => {
    const name = `${Object.keys(callbacks).length}`;
    const params = binaryen.createType(operands.map(() => binaryen.i32));
    module.addFunctionImport(name, "policy", name, params, result);
    callbacks[name] = (...args) => target(...args);
    return module.call(name, operands, result);
  };
  try {
    generateMachine(module, model, {
      call: (index, operands, result) =>
        call((policy.table as WebAssembly.Table).get(index) as Call, operands, result),
      callExport: (name, argument) =>
        name in policy ? call(policy[name] as Call, [argument], binaryen.none) : undefined,
      mark: (index) => call(onTransition as Call, [module.i32.const(index)], binaryen.none),
    });
    for (const name of [...ENTRY_POINTS, ...MACHINE_IMPORTS.map((entry) => entry.name)])
      module.addFunctionExport(generatedName(name), name);
    return instantiate(module.emitBinary(), { ...imports, policy: callbacks });
  } finally {
    module.dispose();
  }
}

/**
 * The build must have accepted the policy, and it must be compiled with `--exportTable` and
 * `--exportStart _start`. `imports` has all that it needs but the `declare_` and `machine_` functions.
 */
export function instantiateNative(
  bytes: Uint8Array,
  imports: WebAssembly.Imports,
  onTransition: (index: number) => void = () => undefined,
): NativePolicy {
  const tables = new Tables();
  const stacks: number[][] = [];
  const text = (address: number, length: number): string =>
    Buffer.from(memory.buffer).toString("utf16le", address, address + 2 * length);
  const answers = declarations(tables, text);
  const declare_transition: Call = (...args) => {
    stacks.push(framesOf(new Error()).map(({ offset }) => offset));
    return answers.declare_transition(...args);
  };
  const forwarded = MACHINE_IMPORTS.map(({ name }) => [
    name,
    (...args: number[]): number => (entries[name] as Call)(...args),
  ]);
  const own = { ...answers, declare_transition, ...Object.fromEntries(forwarded) };
  const policy = instantiate(bytes, {
    ...imports,
    [IMPORT_MODULE]: { ...imports[IMPORT_MODULE], ...own },
  });
  const memory = policy.memory as WebAssembly.Memory;
  withLongStacks(policy._start as () => void);

  const refuse = (_: unknown, predicate: string): never => {
    throw new Error(`the policy ${predicate}`);
  };
  const model = tables.chart.isUsed ? buildModel(tables, refuse) : undefined;
  const entries = model ? instantiateMachine(model, policy, imports, onTransition) : policy;
  return {
    memory,
    start: entries.start as Call,
    onEvent: entries.onEvent as Call,
    transitions: stacks.map((offsets) => ({ offsets })),
  };
}
