/**
 * Joins a compiled spec to the test double. The spec's own instance runs the tests; each boot of
 * the device is another instance of the same module, so that the policy's variables start afresh.
 */
import { IMPORT_MODULE, IMPORTS } from "../abi/imports.js";
import { Tables } from "../build/tables.js";
import { actions, readings } from "./controls.js";
import { Device, type Running } from "./device.js";
import { type Calls, calls, declarations, readUtf16 } from "./imports.js";

export interface SpecExports {
  memory: WebAssembly.Memory;
  table: WebAssembly.Table;
  _start(): void;
  __new(bytes: number, id: number): number;
}

const STRING_ID = 2;

function readString(memory: Buffer, at: number): string {
  return at === 0 ? "" : readUtf16(memory, at, memory.readUInt32LE(at - 4) / 2);
}

export class Rig {
  /** Set it once the spec has been instantiated. */
  spec!: SpecExports;

  private readonly tables = new Tables();
  private readonly entries: Record<string, number> = {};
  private device = this.newDevice();

  constructor(private readonly module: WebAssembly.Module) {}

  /** For the spec's own instance. */
  imports(): WebAssembly.Imports {
    const memory = (): Buffer => Buffer.from(this.spec.memory.buffer);
    const string = (at: number): string => readString(memory(), at);
    const forwarded = IMPORTS.map(({ name }) => [
      name,
      (...args: number[]) => calls(this.device, memory)[name](...args),
    ]);
    return {
      [IMPORT_MODULE]: { ...declarations(this.tables, memory), ...Object.fromEntries(forwarded) },
      double: {
        act: (verb: number, name: number, value: number) => {
          if (string(verb) === "install") return this.install(string(name), value);
          actions(this.device, memory)[string(verb)](string(name), value);
          this.device.wait(0);
        },
        read: (what: number, name: number) => readings(this.device)[string(what)](string(name), 0),
        text: (what: number) => {
          const text = `${readings(this.device)[string(what)]("", 0)}`;
          const at = this.spec.__new(text.length * 2, STRING_ID);
          memory().write(text, at, "utf16le");
          return at;
        },
      },
    };
  }

  private install(entry: string, tableIndex: number): void {
    this.entries[entry] = tableIndex;
    this.device = this.newDevice();
  }

  private newDevice(): Device {
    return new Device(this.tables, () => this.instantiatePolicy());
  }

  private instantiatePolicy(): Running {
    if (!("start" in this.entries)) throw new Error("call Device.install(start, onEvent) first");
    const memory = (): Buffer => Buffer.from(exports.memory.buffer);
    const imports: Record<string, Calls> = {};
    // Its `describe` calls go nowhere.
    for (const { module, name } of WebAssembly.Module.imports(this.module))
      (imports[module] ??= {})[name] = () => 0;
    imports[IMPORT_MODULE] = {
      ...declarations(new Tables(), memory),
      ...this.interruptible(calls(this.device, memory)),
    };
    (imports.env ??= {}).abort = (message) => {
      throw new Error(
        `the policy trapped: ${readString(memory(), message) || "an assertion failed"}`,
      );
    };
    const exports = new WebAssembly.Instance(this.module, imports)
      .exports as unknown as SpecExports;
    exports._start();
    return {
      start: exports.table.get(this.entries.start),
      onEvent: exports.table.get(this.entries.onEvent),
    };
  }

  /** Lets activity be recorded between any two calls. */
  private interruptible(table: Calls): Calls {
    const { device } = this;
    const entries = Object.entries(table).map(([name, call]) => [
      name,
      (...args: number[]) => {
        if (device.callsUntilActivity-- === 0) device.recordActivity();
        return call(...args);
      },
    ]);
    return Object.fromEntries(entries) as Calls;
  }
}
