/**
 * Writes a statechart as plain code with direct calls, so that no table is read on the device and
 * the fuel and stack bounds are worked out as for any other policy. One global has a bit for each
 * active state.
 */
import binaryen from "binaryen";
import { Cell, ChartEvent, EventKind, Length, Moment, TargetKind } from "../../abi/constants.js";
import { IMPORT_MODULE, IMPORTS } from "../../abi/imports.js";
import type { Callback, Trigger } from "./chart.js";
import {
  defaultStateOf,
  firstLeafOf,
  hooksOf,
  isSameTimeout,
  isStart,
  pathOf,
  treeOf,
} from "./model.js";
import type { Model, State, Transition } from "./model.js";

type Code = binaryen.ExpressionRef;
/** Binaryen needs a new node for each use of a value. */
type Value = () => Code;

const { i32: I32, none: NONE } = binaryen;
const ACTIVE = "machine:active";
const EVENT = "machine:event";
const KIND_MASK = 0xff;
const SOURCE_MASK = 0xffff;
/** These events have no value, so one comparison matches them. */
const WITHOUT_VALUE = [EventKind.Timer, EventKind.Setting];

/** The generated function that stands for an entry point or a `machine_` import. */
export function generatedName(name: string): string {
  return `machine:${name}`;
}

/** How the generated code reaches the policy's. */
export interface Linker {
  /** Calls the function at this index of the table. */
  call(func: number, operands: Code[], result: binaryen.Type): Code;
  /** Calls an entry point that the policy exports itself, if it does. */
  callExport(name: "start" | "onEvent", argument: Code): Code | undefined;
  /** Code that notes that a transition is taken. */
  mark?(transition: number): Code;
}

function maskOf(states: State[]): number {
  return states.reduce((mask, { index, parent }) => (parent ? mask | (1 << index) : mask), 0);
}

function timerEvent(timer: number): number {
  return EventKind.Timer | (timer << 8);
}

class Generator {
  private readonly imported = new Set<string>();

  constructor(
    private readonly module: binaryen.Module,
    private readonly model: Model,
    private readonly linker: Linker,
  ) {}

  generate(): void {
    const { module } = this;
    for (const name of [ACTIVE, EVENT]) module.addGlobal(name, I32, true, this.number(0));
    const argument = (): Code => module.local.get(0, I32);
    const define = (name: string, body: Code[], result = NONE, params = I32): void =>
      void module.addFunction(
        generatedName(name),
        params,
        result,
        [I32],
        module.block(null, body, result),
      );
    define("start", this.start(argument));
    define("onEvent", this.onEvent(argument));
    define("leave", this.leave(argument));
    define("machine_part_enter", this.enterLeaf(argument));
    define("machine_enter", this.enterAny(argument));
    define("machine_raise", this.dispatch(argument));
    define("choose_first", this.chooseFirst(argument));
    define("machine_restart", [this.own("leave", this.number(0)), this.own("start", argument())]);
    define("machine_is_in", [this.isIn(argument)], I32);
    define("machine_event", [module.global.get(EVENT, I32)], I32, NONE);
  }

  // ---- The functions ----

  private start(cause: Value): Code[] {
    const { module, model } = this;
    const event = (): Code =>
      module.i32.or(module.i32.shl(cause(), this.number(16)), this.number(ChartEvent.Start));
    const own = this.linker.callExport("start", cause());
    const choose = this.own("choose_first", event());
    return [
      module.global.set(EVENT, event()),
      ...treeOf(model.root)
        .flatMap((state) => hooksOf(state, Moment.Start))
        .map((hook) => this.callback(hook, cause())),
      ...this.entryOf(model.root),
      // The policy's own `start` may have entered a state.
      ...(own ? [own, module.if(module.i32.eqz(this.active()), choose)] : [choose]),
      module.global.set(EVENT, this.number(0)),
    ];
  }

  private chooseFirst(event: Value): Code[] {
    const { module, model } = this;
    const starts = model.root.transitions.filter(isStart);
    const tries = starts.map((transition) => {
      // Every start is of this kind, so only the cause is compared.
      const { bits, mask, guards } = transition.trigger;
      const trigger = { bits: bits & ~KIND_MASK, mask: mask & ~KIND_MASK, guards };
      return this.attempt({ ...transition, trigger }, event, () => module.br("chosen"));
    });
    const first = defaultStateOf(model);
    const otherwise = first ? [this.enter(first)] : [];
    if (tries.length === 0) return otherwise;
    return [module.block("chosen", tries), ...this.when(module.i32.eqz(this.active()), otherwise)];
  }

  private onEvent(event: Value): Code[] {
    const { module, model } = this;
    const states = treeOf(model.root);
    const listeners = states.flatMap((state) =>
      hooksOf(state, Moment.Event).map((hook) => ({ state, hook })),
    );
    const listen = (isPart: boolean): Code[] =>
      listeners
        .filter(({ hook }) => (hook.part !== undefined) === isPart)
        .flatMap(({ state, hook }) => this.whileIn([state], [this.callback(hook, event())]));
    const own = this.linker.callExport("onEvent", event());
    return [
      module.global.set(EVENT, event()),
      ...states.flatMap((state) => this.followSettings(state, event)),
      ...listen(true),
      ...this.unlessTimeout(event, listen(false)),
      this.own("machine_raise", event()),
      ...this.unlessTimeout(event, own ? [own] : []),
      module.global.set(EVENT, this.number(0)),
    ];
  }

  private dispatch(event: Value): Code[] {
    return [this.module.global.set(EVENT, event()), ...this.attemptsIn(this.model.root, event)];
  }

  /** Leaves every active state that is not in the mask `keep`, from the inside outwards. */
  private leave(keep: Value): Code[] {
    const { module, model } = this;
    const leaving = (): Code => module.local.get(1, I32);
    const kept = (): Code => module.i32.and(this.active(), keep());
    const timers = new Set(
      model.states.flatMap(({ timeouts }) => timeouts.map(({ timer }) => timer)),
    );
    const stops = [...timers].flatMap((timer) =>
      this.whenAny(leaving, this.usersOf(timer), [this.host("timer_stop", this.number(timer))]),
    );
    const exitOf = (state: State): Code[] =>
      hooksOf(state, Moment.Exit).map((hook) => this.callback(hook));
    const exits = this.groups((state) => hooksOf(state, Moment.Exit))
      .reverse()
      .flatMap((group) => this.whenAny(leaving, group, exitOf(group[0])));
    return [
      module.local.set(1, module.i32.xor(this.active(), kept())),
      ...stops,
      ...exits,
      module.global.set(ACTIVE, kept()),
    ];
  }

  /** The parents that the state shares with the current one are neither left nor entered. */
  private enterLeaf(index: Value): Code[] {
    const { module, model } = this;
    const { i32 } = module;
    const bit = (): Code => i32.shl(this.number(1), index());
    const local = (): Code => module.local.get(1, I32);
    const parents = model.states.filter(({ children }) => children.length > 0);
    const above = parents.reduce((mask, parent) => {
      const isInside = i32.and(bit(), this.number(maskOf(treeOf(parent))));
      return i32.or(mask, module.select(isInside, this.number(1 << parent.index), this.number(0)));
    }, this.number(0));
    const entering = i32.xor(
      i32.or(local(), bit()),
      parents.length > 0 ? this.active() : this.number(0),
    );
    const entries = this.groups((state) => [...state.timeouts, ...hooksOf(state, Moment.Enter)]);
    return [
      module.local.set(1, above),
      this.own("leave", local()),
      module.local.set(1, entering),
      module.global.set(ACTIVE, i32.or(this.active(), local())),
      this.host("cell_store", this.number(Cell.State), index()),
      ...entries.flatMap((group) =>
        model.leaves.every((leaf) => group.includes(leaf))
          ? this.entryOf(group[0])
          : this.whenAny(local, group, this.entryOf(group[0])),
      ),
    ];
  }

  private enterAny(index: Value): Code[] {
    const { module, model } = this;
    const parents = treeOf(model.root).filter(({ children }) => children.length > 0);
    return [
      ...parents.flatMap((parent) =>
        this.when(module.i32.eq(index(), this.number(parent.index)), [
          this.own("leave", this.number(maskOf(pathOf(parent).slice(1)))),
          module.local.set(0, this.number(firstLeafOf(parent).index)),
        ]),
      ),
      this.own("machine_part_enter", index()),
    ];
  }

  private isIn(states: Value): Code {
    const { i32 } = this.module;
    return i32.and(i32.or(this.active(), this.number(1 << this.model.root.index)), states());
  }

  // ---- Transitions ----

  /** A child's transitions are tried before its parent's. */
  private attemptsIn(state: State, event: Value): Code[] {
    const own = state.transitions.filter((transition) => !isStart(transition));
    const busy = state.children.filter((child) =>
      treeOf(child).some(({ transitions }) => transitions.length > 0),
    );
    return [
      ...this.attemptsInOneOf(busy, event),
      ...own.map((transition) => this.attempt(transition, event, () => this.module.return())),
    ];
  }

  /** Halving the states keeps the blocks shallow and the longest path short. */
  private attemptsInOneOf(states: State[], event: Value, isKnown = false): Code[] {
    if (states.length === 0) return [];
    if (states.length === 1) {
      const attempts = this.attemptsIn(states[0], event);
      return isKnown ? attempts : this.whileIn(states, attempts);
    }
    const { module } = this;
    const half = states.length >> 1;
    const [first, second] = [states.slice(0, half), states.slice(half)];
    return [
      module.if(
        module.i32.and(this.active(), this.number(maskOf(first))),
        module.block(null, this.attemptsInOneOf(first, event, true)),
        module.block(null, this.attemptsInOneOf(second, event, isKnown)),
      ),
    ];
  }

  private attempt(transition: Transition, event: Value, done: Value): Code {
    const { module } = this;
    const { source, trigger } = transition;
    const timeout = source.timeouts.find((each) => isSameTimeout(each, trigger.timeout));
    const steps = [
      ...(timeout?.repeats ? [this.setTimer("timer_start", timeout)] : []),
      ...(this.linker.mark ? [this.linker.mark(transition.index)] : []),
      ...this.take(transition),
      done(),
    ];
    const conditions = [
      timeout
        ? module.i32.eq(event(), this.number(timerEvent(timeout.timer)))
        : this.matches(trigger, event),
      ...trigger.guards.map((guard) => this.linker.call(guard, [], I32)),
    ];
    return conditions.reduceRight((body, test) => module.if(test, body), module.block(null, steps));
  }

  private matches({ bits, mask }: Trigger, event: Value): Code {
    const { i32 } = this.module;
    const isWhole = mask === SOURCE_MASK && WITHOUT_VALUE.includes(bits & KIND_MASK);
    return i32.eq(isWhole ? event() : i32.and(event(), this.number(mask)), this.number(bits));
  }

  /** The exits come first, then the transition's action, then the entries. */
  private take(transition: Transition): Code[] {
    const { target } = transition;
    const action = transition.action ? [this.callback({ func: transition.action })] : [];
    const leaveAllBut = (states: State[]): Code[] =>
      isStart(transition) ? [] : [this.own("leave", this.number(maskOf(states)))];
    switch (target.kind) {
      case TargetKind.Stay:
        return action;
      case TargetKind.RestartTimeouts:
        return [...this.timerStartsOf(target.state), ...action];
      case TargetKind.Part: {
        const left = action.length > 0 ? leaveAllBut(target.part.states.flatMap(pathOf)) : [];
        return [...left, ...action, this.callback(target.part)];
      }
      case TargetKind.State: {
        const leavesFirst = action.length > 0 || target.state.children.length > 0;
        const left = leavesFirst ? leaveAllBut(pathOf(target.state).slice(1)) : [];
        return [...left, ...action, this.enter(firstLeafOf(target.state))];
      }
    }
  }

  private enter(leaf: State): Code {
    return this.own("machine_part_enter", this.number(leaf.index));
  }

  private entryOf(state: State): Code[] {
    const hooks = hooksOf(state, Moment.Enter).map((hook) => this.callback(hook));
    return [...this.timerStartsOf(state), ...hooks];
  }

  /**
   * The states that have work of a kind, each after its parent. States without children are never
   * active together, so those with the same work are one group and share its code.
   */
  private groups(workOf: (state: State) => object[]): State[][] {
    const groups = new Map<string, State[]>();
    const { states, leaves } = this.model;
    for (const state of [...states.filter((each) => !leaves.includes(each)), ...leaves]) {
      const work = workOf(state).map((each) => ({ ...each, declaration: undefined }));
      const key = leaves.includes(state) ? JSON.stringify(work) : state.name;
      if (work.length > 0) groups.set(key, [...(groups.get(key) ?? []), state]);
    }
    return [...groups.values()];
  }

  // ---- Timeouts ----

  private usersOf(timer: number): State[] {
    return treeOf(this.model.root).filter(({ timeouts }) =>
      timeouts.some((each) => each.timer === timer),
    );
  }

  private timerStartsOf({ timeouts }: State): Code[] {
    return timeouts.map((timeout) => this.setTimer("timer_start", timeout));
  }

  private setTimer(how: string, { kind, value, timer }: State["timeouts"][number]): Code {
    const length =
      kind === Length.Setting
        ? this.host("setting_get", this.number(value >>> 8))
        : kind === Length.Function
          ? this.linker.call(value, [], I32)
          : this.number(value);
    return this.host(how, this.number(timer), length);
  }

  /** A length from a function may depend on any setting. */
  private followSettings(state: State, event: Value): Code[] {
    return state.timeouts.flatMap((timeout) => {
      if (timeout.kind === Length.Milliseconds) return [];
      const [bits, mask] =
        timeout.kind === Length.Setting
          ? [timeout.value, SOURCE_MASK]
          : [EventKind.Setting, KIND_MASK];
      const change = [this.setTimer("timer_change", timeout)];
      // The host does not change a timer that is stopped.
      const isShared = timeout.kind === Length.Function || this.usersOf(timeout.timer).length > 1;
      return this.when(
        this.matches({ bits, mask, guards: [] }, event),
        isShared ? this.whileIn([state], change) : change,
      );
    });
  }

  /** The policy's own code knows nothing of the timeouts' timers, so it does not get their events. */
  private unlessTimeout(event: Value, body: Code[]): Code[] {
    const { i32 } = this.module;
    const timers = treeOf(this.model.root).flatMap(({ timeouts }) =>
      timeouts.map(({ timer }) => timer),
    );
    if (timers.length === 0 || body.length === 0) return body;
    const isOtherKind = i32.ne(
      i32.and(event(), this.number(KIND_MASK)),
      this.number(EventKind.Timer),
    );
    return this.when(
      i32.or(isOtherKind, i32.lt_u(event(), this.number(timerEvent(Math.min(...timers))))),
      body,
    );
  }

  // ---- Small pieces ----

  private number(value: number): Code {
    return this.module.i32.const(value);
  }

  private active(): Code {
    return this.module.global.get(ACTIVE, I32);
  }

  private when(condition: Code, body: Code[]): Code[] {
    return body.length > 0 ? [this.module.if(condition, this.module.block(null, body))] : [];
  }

  private whenAny(mask: Value, states: State[], body: Code[]): Code[] {
    return this.when(this.module.i32.and(mask(), this.number(maskOf(states))), body);
  }

  private whileIn(states: State[], body: Code[]): Code[] {
    const inside = states.flatMap(treeOf);
    const isAlways = this.model.leaves.every((leaf) => inside.includes(leaf));
    return isAlways ? body : this.whenAny(() => this.active(), states, body);
  }

  private own(name: string, argument: Code): Code {
    return this.module.call(generatedName(name), [argument], NONE);
  }

  private callback({ func, part }: Callback, ...operands: Code[]): Code {
    return this.linker.call(
      func,
      part === undefined ? operands : [this.number(part), ...operands],
      NONE,
    );
  }

  /** The optimiser merges this import with the policy's own. */
  private host(name: string, ...operands: Code[]): Code {
    const result = IMPORTS.find((entry) => entry.name === name)?.result ? I32 : NONE;
    if (!this.imported.has(name)) {
      const params = binaryen.createType(operands.map(() => I32));
      this.module.addFunctionImport(generatedName(name), IMPORT_MODULE, name, params, result);
      this.imported.add(name);
    }
    return this.module.call(generatedName(name), operands, result);
  }
}

/** Adds a function for each entry point and each `machine_` import, under its `generatedName`. */
export function generateMachine(module: binaryen.Module, model: Model, linker: Linker): void {
  new Generator(module, model, linker).generate();
}
