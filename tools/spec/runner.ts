/** Answers the imports of a compiled spec: the members of `Device`, and the SDK's calls in a test. */
import { Cause, Cell, StateIndex } from "../abi/constants.js";
import {
  ADDRESS_PARAMS,
  type Import,
  IMPORT_MODULE,
  IMPORTS,
  MACHINE_IMPORTS,
} from "../abi/imports.js";
import { ACTIONS, indexOf, READINGS } from "./controls.js";
import { Device, PolicyFault, type Setup } from "./device.js";
import type { Calls } from "./firmware.js";
import { specDeclarations, readString, type SpecExports, SpecTables } from "./module.js";
import type { PolicyName } from "./policy.js";

const STRING_ID = 2;

export class Runner {
  /** Set it once the spec has been instantiated. */
  spec!: SpecExports;
  /** The policies that were installed and are not built yet, each with the stack of its call. */
  readonly unbuilt = new Map<string, string>();
  /** The policies that have trapped. */
  readonly trapped = new Set<string>();

  private readonly tables = new SpecTables();
  private installed?: { device?: Device; key: string };
  private view: Buffer = Buffer.alloc(0);

  /** A key of `built` is a `PolicyName`, as JSON. */
  constructor(private readonly built: ReadonlyMap<string, Setup>) {}

  imports(): Record<string, Calls> {
    const string = (address: number): string => this.string(address);
    const refused = MACHINE_IMPORTS.map(({ name }) => [
      name,
      (): never => {
        throw new Error(`only the policy can call ${name}`);
      },
    ]);
    const forwarded = IMPORTS.map((entry) => [
      entry.name,
      (...args: number[]) => this.forward(entry, args),
    ]);
    return {
      [IMPORT_MODULE]: {
        ...specDeclarations(this.tables, () => this.memory),
        ...Object.fromEntries([...refused, ...forwarded]),
        machine_is_in: (mask: number) => mask & this.activeStates(),
      },
      runner: {
        install: (...tableIndexes: number[]) => this.install(tableIndexes),
        loadPolicy: (name: number) => this.install(string(name)),
        act: (verb: number, name: number, value: number) =>
          this.act(string(verb), string(name), value),
        read: (what: number, name: number) =>
          READINGS[string(what)](this.device, string(name)) as number,
        text: (what: number) => this.newString(`${READINGS[string(what)](this.device, "")}`),
      },
    };
  }

  string(address: number): string {
    return readString(this.memory, address);
  }

  newString(text: string): number {
    const address = this.spec.__new(text.length * 2, STRING_ID);
    this.memory.write(text, address, "utf16le");
    return address;
  }

  /** A view is emptied when the memory grows. */
  private get memory(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.spec.memory.buffer);
    return this.view;
  }

  private get device(): Device {
    if (!this.installed?.device)
      throw new Error("call Device.load(policy) or Device.install(start, onEvent) first");
    return this.installed.device;
  }

  private install(name: PolicyName): void {
    const key = JSON.stringify(name);
    const setup = this.built.get(key);
    this.installed = { device: setup && new Device(setup), key };
    if (!setup && !this.unbuilt.has(key)) this.unbuilt.set(key, new Error().stack ?? "");
  }

  private act(verb: string, name: string, value: number): void {
    const { device } = this;
    try {
      ACTIONS[verb](device, name, value, this.memory);
      device.wait(0);
    } catch (error) {
      if (error instanceof PolicyFault && error.isTrap) this.trapped.add(this.installed!.key);
      throw error;
    }
  }

  /** For `isCurrent` in a test. */
  private activeStates(): number {
    this.installIfNone();
    const { states } = this.tables;
    if (states.length + this.tables.parentCount > StateIndex.Machine)
      throw new Error("the spec declares too many states for isCurrent. Compare Device.state.");
    return this.tables.maskOf(`${READINGS.state(this.device, "")}`);
  }

  /** A test of one function needs no policy, so it gets an empty one with the spec's declarations. */
  private installIfNone(): void {
    if (this.installed) return;
    this.install([]);
    this.act("boot", "", Cause.PowerOn);
  }

  /** A test's own call to the host, such as `Published.scanMs.load()`, goes to the shim as well. */
  private forward(entry: Import, args: number[]): number | bigint {
    this.installIfNone();
    const { chip, setup } = this.device;
    if (entry.params.some((name) => ADDRESS_PARAMS.includes(name)))
      throw new Error(`only the policy can call ${entry.name}`);
    // The spec numbers what it declares by itself, so each index is translated by its name.
    const { roles, settings, states, values } = this.tables;
    const { image } = setup;
    const roleNames = image.roles.map(({ name }) => name);
    const translated = args.map((value, i) => {
      const parameter = entry.params[i];
      if (parameter === "role") return indexOf("role", roles[value].name, roleNames);
      if (parameter !== "cell" || value < Cell.Named) return value;
      return Cell.Named + indexOf("value", values[value - Cell.Named].name, image.values);
    });
    if (entry.name === "setting_get")
      return Number(READINGS.setting(this.device, settings[args[0]].name));
    const result = chip.firmware.callImport(entry, translated);
    if (!entry.result) this.device.firmware?.spec_step();
    if (entry.name !== "cell_load" || args[0] !== Cell.State) return result;
    return states.findIndex(({ name }) => name === image.states[Number(result)]);
  }
}
