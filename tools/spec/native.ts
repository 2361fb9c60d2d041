/**
 * Runs a policy's unoptimised module in this process, where its instructions still have their
 * lines. A statechart gets the same generated code as in an image, in a module of its own.
 */
import binaryen from "binaryen";
import { IMPORT_MODULE, MACHINE_IMPORTS } from "../abi/imports.js";
import { ENTRY_POINTS } from "../build/entries.js";
import { trailOfError, withLongStacks } from "../build/frames.js";
import { buildModel } from "../build/machine/build-model.js";
import { generatedName, generateMachine } from "../build/machine/generate.js";
import { atLastArgument } from "../build/machine/index.js";
import { Labels } from "../build/machine/labels.js";
import { isStart, type Model } from "../build/machine/model.js";
import { declarations, Tables } from "../build/tables.js";
import type { Unit } from "../build/unit.js";
import type { Trail } from "../build/wasm/calls.js";
import type { Place } from "../errors.js";

type Call = (...args: number[]) => number;

export interface DeclaredTransition {
  /** What `onTransition` is given. */
  index: number;
  label: string;
  place?: Place;
}

export class NativePolicy {
  readonly transitions: DeclaredTransition[] = [];
  private readonly module: WebAssembly.Module;
  private readonly machine?: WebAssembly.Module;
  /** What the machine's module imports, to reach the policy's. */
  private readonly callbacks: Record<string, Call> = {};
  private exports!: WebAssembly.Exports;
  private entries!: WebAssembly.Exports;

  /**
   * The build must have accepted the policy, and it must be compiled with `--exportTable` and
   * `--exportStart _start`. `imports` has all that it needs but the `declare_` and `machine_` functions.
   */
  constructor(
    private readonly unit: Unit,
    private readonly imports: WebAssembly.Imports,
    private readonly onTransition: (index: number) => void,
  ) {
    this.module = new WebAssembly.Module(unit.bytes as BufferSource);
    const trails: Trail[] = [];
    const tables = withLongStacks(() => this.declare(trails));
    if (!tables.chart.isUsed) return;
    const model = buildModel(tables, (_, predicate) => unit.refuseAt([], predicate));
    this.machine = this.compileMachine(model);
    const labels = new Labels(unit, tables);
    this.transitions = model.transitions.map((transition) => {
      const { index, source, trigger } = transition;
      const event = `${isStart(transition) ? "start " : ""}${labels.trigger(trigger)}`;
      const place = unit.placeOf(atLastArgument(unit, trails[index]));
      return { index, label: `${source.name}: ${event.trim()}`, place };
    });
  }

  get memory(): Buffer {
    return Buffer.from((this.exports.memory as WebAssembly.Memory).buffer);
  }

  /** As on a device, the policy begins with its variables as they were declared. */
  start(cause: number): void {
    this.declare();
    const imports = { ...this.imports, policy: this.callbacks };
    this.entries = this.machine
      ? new WebAssembly.Instance(this.machine, imports).exports
      : this.exports;
    (this.entries.start as Call)(cause);
  }

  onEvent(event: number): void {
    (this.entries.onEvent as Call)(event);
  }

  /** Makes a new instance, and runs its top-level statements. `trails` gets each transition's. */
  private declare(trails?: Trail[]): Tables {
    const tables = new Tables();
    const answers = declarations(tables, (at, length) =>
      this.memory.toString("utf16le", at, at + 2 * length),
    );
    const declare_transition: Call = (...args) => {
      trails?.push(trailOfError(this.unit.module, new Error()));
      return answers.declare_transition(...args);
    };
    const forwarded = MACHINE_IMPORTS.map(({ name }) => [
      name,
      (...args: number[]): number => (this.entries[name] as Call)(...args),
    ]);
    const own = { ...answers, declare_transition, ...Object.fromEntries(forwarded) };
    const host = { ...this.imports[IMPORT_MODULE], ...own };
    const imports = { ...this.imports, [IMPORT_MODULE]: host };
    this.exports = new WebAssembly.Instance(this.module, imports).exports;
    (this.exports._start as Call)();
    return tables;
  }

  private compileMachine(model: Model): WebAssembly.Module {
    const module = new binaryen.Module();
    // Each goes through JavaScript, which lets a function leave out a parameter or add a result.
    const call = (target: () => unknown, operands: number[], result: binaryen.Type): number => {
      const name = `${Object.keys(this.callbacks).length}`;
      const params = binaryen.createType(operands.map(() => binaryen.i32));
      module.addFunctionImport(name, "policy", name, params, result);
      this.callbacks[name] = (...args) => (target() as Call)(...args);
      return module.call(name, operands, result);
    };
    try {
      generateMachine(module, model, {
        call: (index, operands, result) =>
          call(() => (this.exports.table as WebAssembly.Table).get(index), operands, result),
        callExport: (name, argument) =>
          name in this.exports
            ? call(() => this.exports[name], [argument], binaryen.none)
            : undefined,
        mark: (index) => call(() => this.onTransition, [module.i32.const(index)], binaryen.none),
      });
      for (const name of [...ENTRY_POINTS, ...MACHINE_IMPORTS.map((entry) => entry.name)])
        module.addFunctionExport(generatedName(name), name);
      return new WebAssembly.Module(module.emitBinary() as BufferSource);
    } finally {
      module.dispose();
    }
  }
}
