/** The small pieces that a statechart's code is made of. One global has a bit for each active state. */
import binaryen from "binaryen";
import { EventKind, Length } from "../../abi/constants.js";
import { IMPORT_MODULE, IMPORTS } from "../../abi/imports.js";
import { type Callback, KIND_MASK, SOURCE_MASK } from "./chart.js";
import { type Model, type State, type StateTimeout, treeOf } from "./model.js";

export type Code = binaryen.ExpressionRef;
/** Binaryen needs a new node for each use of a value. */
export type Value = () => Code;

const { i32: I32, none: NONE } = binaryen;
const ACTIVE = "machine:active";
const CURRENT = "machine:current";
const EVENT = "machine:event";
/** These events have no value, so one comparison matches them. */
const WITHOUT_VALUE = [EventKind.Timer, EventKind.Setting];

/** How the generated code reaches the policy's. */
export interface Linker {
  /** Calls the function at this index of the table. */
  call(func: number, operands: Code[], result: binaryen.Type): Code;
  /** Calls an entry point that the policy exports itself, if it does. */
  callExport(name: "start" | "onEvent", argument: Code): Code | undefined;
  /** Code that notes that a transition is taken. */
  mark?(transition: number): Code;
}

/** Code for some states that are never active together. */
export interface Case {
  states: State[];
  body: Code[];
}

/** The generated function that stands for an entry point or a `machine_` import. */
export function generatedName(name: string): string {
  return `machine:${name}`;
}

/** The root is always active, and has no bit. */
export function maskOf(states: State[]): number {
  return states.reduce((mask, { index, parent }) => (parent ? mask | (1 << index) : mask), 0);
}

export function timerEvent(timer: number): number {
  return EventKind.Timer | (timer << 8);
}

export class Writer {
  readonly i32: binaryen.Module["i32"];
  /** Each generated function has one parameter at most, and two locals. */
  readonly argument: Value = () => this.module.local.get(0, I32);
  readonly local: Value = () => this.module.local.get(1, I32);
  readonly active: Value = () => this.module.global.get(ACTIVE, I32);
  /** The optimiser removes these two unless the policy reads them. */
  readonly current: Value = () => this.module.global.get(CURRENT, I32);
  readonly event: Value = () => this.module.global.get(EVENT, I32);
  private readonly imported = new Set<string>();

  constructor(
    readonly module: binaryen.Module,
    readonly model: Model,
    readonly linker: Linker,
  ) {
    this.i32 = module.i32;
    for (const name of [ACTIVE, CURRENT, EVENT]) module.addGlobal(name, I32, true, this.number(0));
  }

  define(name: string, body: Code[], result = NONE, params = I32): void {
    const { module } = this;
    module.addFunction(
      generatedName(name),
      params,
      result,
      [I32, I32],
      module.block(null, body, result),
    );
  }

  number(value: number): Code {
    return this.i32.const(value);
  }

  setLocal(value: Code): Code {
    return this.module.local.set(1, value);
  }

  setActive(value: Code): Code {
    return this.module.global.set(ACTIVE, value);
  }

  setCurrent(value: Code): Code {
    return this.module.global.set(CURRENT, value);
  }

  setEvent(value: Code): Code {
    return this.module.global.set(EVENT, value);
  }

  /** Whether the argument is an event with these bits under the mask. */
  matches(bits: number, mask: number): Code {
    const isWhole = mask === SOURCE_MASK && WITHOUT_VALUE.includes(bits & KIND_MASK);
    const event = isWhole ? this.argument() : this.i32.and(this.argument(), this.number(mask));
    return this.i32.eq(event, this.number(bits));
  }

  when(condition: Code, body: Code[]): Code[] {
    return body.length > 0 ? [this.module.if(condition, this.module.block(null, body))] : [];
  }

  /** Runs the body if the mask has one of the states. */
  whenAny(mask: Value, states: State[], body: Code[]): Code[] {
    return this.when(this.i32.and(mask(), this.number(maskOf(states))), body);
  }

  whileIn(state: State, body: Code[]): Code[] {
    return this.coversAll([state]) ? body : this.whenAny(this.active, [state], body);
  }

  /** Whether one of the states is active whichever is current. */
  coversAll(states: State[]): boolean {
    const inside = states.flatMap(treeOf);
    return this.model.leaves.every((leaf) => inside.includes(leaf));
  }

  /**
   * Runs the case whose states the mask has. `isCertain` means that it has those of one. Halving the
   * cases keeps the blocks shallow, and the longest path short, which is what bounds the stack.
   */
  oneOf(mask: Value, cases: Case[], isCertain: boolean): Code[] {
    if (cases.length <= 1)
      return cases.flatMap(({ states, body }) =>
        isCertain ? body : this.whenAny(mask, states, body),
      );
    const { module } = this;
    const half = cases.length >> 1;
    const first = cases.slice(0, half);
    return [
      module.if(
        this.i32.and(mask(), this.number(maskOf(first.flatMap(({ states }) => states)))),
        module.block(null, this.oneOf(mask, first, true)),
        module.block(null, this.oneOf(mask, cases.slice(half), isCertain)),
      ),
    ];
  }

  /** Calls another generated function. */
  own(name: string, argument: Code): Code {
    return this.module.call(generatedName(name), [argument], NONE);
  }

  callback({ func, part }: Callback, operands: Code[] = [], result = NONE): Code {
    const all = part === undefined ? operands : [this.number(part), ...operands];
    return this.linker.call(func, all, result);
  }

  /** The optimiser merges this import with the policy's own. */
  host(name: string, ...operands: Code[]): Code {
    const result = IMPORTS.find((entry) => entry.name === name)?.result ? I32 : NONE;
    if (!this.imported.has(name)) {
      const params = binaryen.createType(operands.map(() => I32));
      this.module.addFunctionImport(generatedName(name), IMPORT_MODULE, name, params, result);
      this.imported.add(name);
    }
    return this.module.call(generatedName(name), operands, result);
  }

  setTimer(how: "timer_start" | "timer_change", timeout: StateTimeout): Code {
    return this.host(how, this.number(timeout.timer), this.lengthOf(timeout));
  }

  startTimeouts({ timeouts }: State): Code[] {
    return timeouts.map((timeout) => this.setTimer("timer_start", timeout));
  }

  private lengthOf({ kind, value }: StateTimeout): Code {
    if (kind === Length.Setting) return this.host("setting_get", this.number(value >>> 8));
    return kind === Length.Function ? this.linker.call(value, [], I32) : this.number(value);
  }
}
