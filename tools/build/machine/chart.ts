/** Collects a statechart as the policy declares it. Functions are indexes into the module's table. */
import { ChartEvent, type Length, type Moment, StateIndex } from "../../abi/constants.js";
import { BadDeclaration, checkRoom, checkStateName } from "../bad-declaration.js";

const MAX_PARENTS = StateIndex.Machine - StateIndex.FirstParent;
/** A signal's index must fit in its event. */
const MAX_TRIGGERS = 256;
const MAX_TRANSITIONS = 256;

/** The bits of an event that hold its kind, and those that hold its kind and its index. */
export const KIND_MASK = 0xff;
export const SOURCE_MASK = 0xffff;

export interface Timeout {
  kind: Length;
  /** Milliseconds, a setting's handle, or a function. */
  value: number;
  repeats: boolean;
}

/** It matches an event that has `bits` under `mask`, or else the end of its timeout. */
export interface Trigger {
  bits: number;
  mask: number;
  timeout?: Timeout;
  /** Only a signal's trigger has one. */
  name?: string;
  guards: number[];
}

/** A part's function is given `part` before its other arguments. */
export interface Callback {
  func: number;
  part?: number;
}

export class Chart {
  isUsed = false;
  readonly parents: string[] = [];
  readonly children: { parent: number; child: number }[] = [];
  readonly triggers: Trigger[] = [];
  readonly transitions: { state: number; trigger: Trigger; target: number; action: number }[] = [];
  /** The author's actions, and the hooks of parts. */
  readonly callbacks: (Callback & { state: number; moment: Moment })[] = [];
  readonly parts: (Callback & { first: number; states: number })[] = [];
  readonly arrows: { from: number; to: number; trigger?: Trigger }[] = [];
  readonly sharedSignals = new Map<string, number>();

  trigger(index: number): Trigger {
    if (index in this.triggers) return this.triggers[index];
    throw new BadDeclaration("uses an event before the statement that declares it has run.");
  }
}

/** Declaring the same thing again gives the same index. */
function indexIn<T>(table: T[], entry: T, what: string, limit = Infinity): number {
  const text = JSON.stringify(entry);
  const index = table.findIndex((other) => JSON.stringify(other) === text);
  if (index >= 0) return index;
  checkRoom(what, table.length, limit);
  return table.push(entry) - 1;
}

/** The `declare_` imports of a statechart. `text` reads a name from the module's memory. */
export function chartDeclarations(
  chart: Chart,
  text: (address: number, length: number) => string,
): Record<string, (...args: number[]) => number> {
  const addTrigger = (trigger: Trigger): number =>
    indexIn(chart.triggers, trigger, "event", MAX_TRIGGERS);
  return {
    declare_machine: () => Number((chart.isUsed = true)),
    declare_parent: (at, length) => {
      const name = text(at, length);
      checkStateName(name);
      return StateIndex.FirstParent + indexIn(chart.parents, name, "parent state", MAX_PARENTS);
    },
    declare_child: (parent, child) => indexIn(chart.children, { parent, child }, "child"),
    declare_event: (bits, mask) => addTrigger({ bits, mask, guards: [] }),
    declare_signal: (at, length, isShared) => {
      const name = text(at, length);
      const known = isShared ? chart.sharedSignals.get(name) : undefined;
      const bits = ChartEvent.Signal | (chart.triggers.length << 8);
      const index = known ?? addTrigger({ bits, mask: SOURCE_MASK, name, guards: [] });
      if (isShared) chart.sharedSignals.set(name, index);
      return index;
    },
    declare_variant: (index, bits, mask, at, length) => {
      const base = chart.trigger(index);
      const name = `${base.name} ${text(at, length)}`;
      return addTrigger({ ...base, bits: base.bits | bits, mask: base.mask | mask, name });
    },
    declare_guard: (index, guard) => {
      const base = chart.trigger(index);
      return addTrigger({ ...base, guards: [...base.guards, guard] });
    },
    declare_timeout: (kind, value, repeats) =>
      addTrigger({ bits: 0, mask: 0, timeout: { kind, value, repeats: !!repeats }, guards: [] }),
    declare_transition: (state, index, target, action) => {
      checkRoom("transition", chart.transitions.length, MAX_TRANSITIONS);
      return chart.transitions.push({ state, trigger: chart.trigger(index), target, action }) - 1;
    },
    declare_action: (state, moment, func) => chart.callbacks.push({ state, moment, func }) - 1,
    declare_hook: (state, moment, func, part) =>
      indexIn(chart.callbacks, { state, moment, func, part }, "hook"),
    declare_part: (func, part, first, states) =>
      indexIn(chart.parts, { func, part, first, states }, "part"),
    declare_arrow: (from, to, index) =>
      indexIn(chart.arrows, { from, to, trigger: chart.triggers[index] }, "arrow"),
  };
}
