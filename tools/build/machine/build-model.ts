/** Makes the model of a declared statechart, and refuses one whose states and targets make no tree. */
import { Length, Moment, StateIndex, TargetKind, Unit } from "../../abi/constants.js";
import type { Tables } from "../tables.js";
import type { Timeout } from "./chart.js";
import { isSameTimeout, pathOf, settingOf, treeOf } from "./model.js";
import type { Declaration, Model, Part, RefuseAt, State, Target, Transition } from "./model.js";

/** A narrower trigger is tried before a wider one, and a guarded one before the same without. */
function rankOf({ trigger: { mask, guards } }: Transition): number {
  const bitCount = (mask >>> 0).toString(2).replaceAll("0", "").length;
  return 2 * bitCount + Math.min(guards.length, 1);
}

function newState(index: number, name: string, declaredBy: string): State {
  const declaration = { name: declaredBy, answer: index };
  return { index, name, children: [], hooks: [], transitions: [], timeouts: [], declaration };
}

/** States that are never active together share timers. Returns how many timers there are then. */
function assignTimers(state: State, first: number): number {
  for (const { timeout } of state.transitions.map(({ trigger }) => trigger)) {
    if (timeout && !state.timeouts.some((other) => isSameTimeout(other, timeout)))
      state.timeouts.push({ ...timeout, timer: first + state.timeouts.length });
  }
  const next = first + state.timeouts.length;
  return Math.max(next, ...state.children.map((child) => assignTimers(child, next)));
}

class Builder {
  readonly root = newState(StateIndex.Machine, "Machine", "declare_machine");
  readonly leaves: State[];
  readonly parents: State[];

  constructor(
    private readonly tables: Tables,
    private readonly refuse: RefuseAt,
  ) {
    this.leaves = tables.states.map(({ name }, i) => newState(i, name, "declare_state"));
    this.parents = tables.chart.parents.map((name, i) =>
      newState(StateIndex.FirstParent + i, name, "declare_parent"),
    );
  }

  state(index: number, declaration: Declaration): State {
    return (
      [this.root, ...this.leaves, ...this.parents].find((state) => state.index === index) ??
      this.refuse(declaration, "uses a state that has not been declared.")
    );
  }

  /** A parent's children are in the order that they were put there. */
  growTree(): void {
    this.tables.chart.children.forEach((pair, answer) => {
      const at = { name: "declare_child", answer };
      const [parent, child] = [this.state(pair.parent, at), this.state(pair.child, at)];
      const puts = `puts ${child.name} in ${parent.name}`;
      if (this.leaves.includes(parent))
        this.refuse(at, `${puts}, which is no parent. Declare it with State.parent.`);
      if (child.parent) this.refuse(at, `${puts}, but it is in ${child.parent.name} already.`);
      if (pathOf(parent).includes(child) || child === this.root)
        this.refuse(at, `${puts}, which is inside it.`);
      child.parent = parent;
      parent.children.push(child);
    });
    const states = [...this.leaves, ...this.parents];
    for (const [place, state] of states.entries()) {
      const { name, declaration, children } = state;
      if (states.findIndex((other) => other.name.toLowerCase() === name.toLowerCase()) < place)
        this.refuse(declaration, `names a parent ${name}, as another state is named. Rename one.`);
      if (this.parents.includes(state) && children.length === 0) {
        const advice = `Give it one, as in State.named("CHILD", ${name}), or use State.named.`;
        this.refuse(declaration, `declares the parent ${name}, which has no child. ${advice}`);
      }
    }
    for (const leaf of this.leaves) {
      const top = pathOf(leaf).findLast((state) => state !== this.root)!;
      if (!top.parent) this.root.children.push(top);
      top.parent = this.root;
    }
  }

  addHooks(): void {
    this.tables.chart.callbacks.forEach(({ state, moment, func, part }, answer) => {
      const declaration = { name: part === undefined ? "declare_action" : "declare_hook", answer };
      if (!(moment in Moment)) this.refuse(declaration, `gives the unknown moment ${moment}.`);
      this.state(state, declaration).hooks.push({ moment, func, part, declaration });
    });
  }

  parts(): Part[] {
    return this.tables.chart.parts.map(({ func, part, first, states }, answer) => ({
      func,
      part,
      first: this.state(first, { name: "declare_part", answer }),
      states: this.leaves.filter(({ index }) => states & (1 << index)),
    }));
  }

  transitions(parts: Part[]): Transition[] {
    return this.tables.chart.transitions.map(({ state, trigger, target, action }, index) => {
      const declaration = { name: "declare_transition", answer: index };
      const source = this.state(state, declaration);
      this.checkTimeout(trigger.timeout, declaration);
      const transition = {
        ...{ index, source, trigger, action, declaration },
        target: this.target(target & 0xff, target >>> 8, parts, declaration),
      };
      source.transitions.push(transition);
      return transition;
    });
  }

  arrows(): Model["arrows"] {
    return this.tables.chart.arrows.map(({ from, to, trigger }, answer) => {
      const at = { name: "declare_arrow", answer };
      return { from: this.state(from, at), to: to < 0 ? undefined : this.state(to, at), trigger };
    });
  }

  private target(kind: TargetKind, index: number, parts: Part[], at: Declaration): Target {
    if (kind === TargetKind.Stay) return { kind };
    if (kind === TargetKind.Part && index in parts) return { kind, part: parts[index] };
    if (kind === TargetKind.State || kind === TargetKind.RestartTimeouts)
      return { kind, state: this.state(index, at) };
    if (kind === TargetKind.SecondAction)
      this.refuse(at, "gives a transition two functions and no target. Call one from the other.");
    return this.refuse(at, "gives a transition a target that has not been declared.");
  }

  private checkTimeout(timeout: Timeout | undefined, at: Declaration): void {
    if (timeout?.kind === Length.Milliseconds && timeout.value < Number(timeout.repeats)) {
      const least = Number(timeout.repeats);
      this.refuse(at, `gives a time that is out of range. Make it from ${least} ms to 24 days.`);
    }
    if (timeout?.kind !== Length.Setting) return;
    const setting = settingOf(this.tables, timeout.value);
    if (setting?.unit !== Unit.Milliseconds) {
      const given = setting ? `the setting "${setting.name}", which is no duration` : "an object";
      const choices = "Give a Duration, a Setting.timeout, or a function that returns a Duration.";
      this.refuse(at, `takes a time from ${given}. ${choices}`);
    }
    if (timeout.repeats && setting.min < 1)
      this.refuse(at, `repeats at "${setting.name}", which may be 0. Start its range at 1 ms.`);
  }
}

export function buildModel(tables: Tables, refuse: RefuseAt): Model {
  const builder = new Builder(tables, refuse);
  const { root, leaves } = builder;
  builder.growTree();
  builder.addHooks();
  const parts = builder.parts();
  const transitions = builder.transitions(parts);
  for (const state of treeOf(root)) state.transitions.sort((a, b) => rankOf(b) - rankOf(a));
  const timerCount = assignTimers(root, tables.timerCount);
  const states = treeOf(root).slice(1);
  return { root, states, leaves, transitions, parts, arrows: builder.arrows(), timerCount };
}
