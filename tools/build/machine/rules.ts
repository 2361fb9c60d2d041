/** The mistakes in a statechart that the build can see. Each is refused at its line. */
import { Length, LIMITS, Moment, TargetKind } from "../../abi/constants.js";
import type { Trigger } from "./chart.js";
import { defaultStateOf, destinationOf, hooksOf, isSameTimeout } from "./model.js";
import { isStart, isUnguarded, pathOf, treeOf } from "./model.js";
import type { Declaration, Model, RefuseAt, State, Transition } from "./model.js";
import type { CodeEffects } from "./policy-code.js";

export interface Reporter {
  refuse: RefuseAt;
  /** Such as "at line 12", as seen from another declaration. */
  where(declaration: Declaration, from: Declaration): string;
  nameOf(trigger: Trigger): string;
}

/** Whether `wide` matches every event that `narrow` does, guards apart. */
function covers(wide: Trigger, narrow: Trigger): boolean {
  if (wide.timeout || narrow.timeout) return false;
  return (wide.mask & ~narrow.mask) === 0 && (narrow.bits & wide.mask) === wide.bits;
}

/** The events that both match, if there are any. */
function overlapOf(a: Trigger, b: Trigger): Trigger | undefined {
  if (a.timeout || b.timeout || ((a.bits ^ b.bits) & a.mask & b.mask) !== 0) return undefined;
  return { bits: a.bits | b.bits, mask: a.mask | b.mask, guards: [] };
}

/** Whether one event could take either, with nothing to choose between them. */
function areAmbiguous(a: Transition, b: Transition): boolean {
  const guardsOf = ({ trigger }: Transition): string => [...new Set(trigger.guards)].sort().join();
  if (guardsOf(a) !== guardsOf(b)) return false;
  if (a.trigger.timeout) return isSameTimeout(a.trigger.timeout, b.trigger.timeout);
  const both = overlapOf(a.trigger, b.trigger);
  if (!both) return false;
  if (a.trigger.mask === b.trigger.mask) return true;
  // One of the two may be narrower than the other, or a third may take what they share.
  return !a.source.transitions.some(
    (other) =>
      (other === a || other === b || isUnguarded(other)) &&
      covers(other.trigger, both) &&
      covers(both, other.trigger),
  );
}

/** Whether `early` always leaves the state, or starts its time again, before `late` is due. */
function preempts(early: Transition, late: Transition): boolean {
  const [a, b] = [early.trigger.timeout, late.trigger.timeout];
  if (a?.kind !== Length.Milliseconds || b?.kind !== Length.Milliseconds) return false;
  const { target, source } = early;
  const staysInside =
    target.kind === TargetKind.Stay ||
    (target.kind === TargetKind.Part && treeOf(source).includes(target.part.first)) ||
    (target.kind !== TargetKind.Part &&
      target.state !== source &&
      (target.kind === TargetKind.RestartTimeouts || treeOf(source).includes(target.state)));
  return isUnguarded(early) && !staysInside && a.value < b.value;
}

class Rules {
  constructor(
    private readonly model: Model,
    private readonly effects: CodeEffects,
    private readonly report: Reporter,
  ) {}

  check(): void {
    this.checkMachine();
    for (const transition of this.model.transitions) {
      this.checkTransition(transition);
      this.checkConflicts(transition);
      this.checkIgnore(transition);
    }
    this.checkEntered();
    this.checkWaysOut();
  }

  private checkMachine(): void {
    const { root, transitions, timerCount } = this.model;
    const exit = hooksOf(root, Moment.Exit).find(({ part }) => part === undefined);
    if (exit)
      this.report.refuse(
        exit.declaration,
        "gives Machine an exit action, but it is never left. Give it to a parent.",
      );
    if (timerCount <= LIMITS.timers) return;
    const last = transitions.find(({ source, trigger }) =>
      source.timeouts.some(
        (each) => each.timer >= LIMITS.timers && isSameTimeout(each, trigger.timeout),
      ),
    )!;
    this.report.refuse(
      last.declaration,
      `needs one timer too many: the limit is ${LIMITS.timers}. A state takes one for each of its timeouts and its parents'.`,
    );
  }

  private checkTransition(transition: Transition): void {
    const { source, target, declaration } = transition;
    const refuse = (predicate: string): never => this.report.refuse(declaration, predicate);
    if (isStart(transition) && source.parent)
      refuse(
        `waits in ${source.name} for the start, when no state is current yet. Write Machine.on.`,
      );
    if (target.kind === TargetKind.RestartTimeouts) {
      const { name, timeouts } = target.state;
      if (!pathOf(source).includes(target.state))
        refuse(`restarts the timeouts of ${name} from ${source.name}, which is not inside it.`);
      if (timeouts.length === 0) refuse(`restarts the timeouts of ${name}, which has none.`);
    }
    const to = destinationOf(transition);
    if (target.kind === TargetKind.State && !target.state.parent)
      refuse("leads to Machine, which is never left. Name a state.");
    if (target.kind === TargetKind.State && to && this.belongsToPart(to))
      refuse(
        `leads to ${to.name}, which a sleep path or a cascade enters. Make that part the target.`,
      );
  }

  private belongsToPart(state: State): boolean {
    return this.model.arrows.some(({ from }) => from === state);
  }

  private checkConflicts(later: Transition): void {
    const { report } = this;
    const { source, declaration } = later;
    const on = `${source.name} on "${report.nameOf(later.trigger)}"`;
    for (const other of source.transitions) {
      const where = (): string => report.where(other.declaration, declaration);
      if (other.index < later.index && areAmbiguous(other, later)) {
        report.refuse(
          declaration,
          `transition of ${on} conflicts with the one on "${report.nameOf(other.trigger)}" ${where()}: one event could take either. Remove one, or give one a guard with .when.`,
        );
      }
      if (preempts(other, later)) {
        report.refuse(
          declaration,
          `transition of ${on} conflicts with the one on "${report.nameOf(other.trigger)}" ${where()}, which always comes first. Remove one, or give the shorter a guard.`,
        );
      }
    }
  }

  /** A parent cannot ignore an event for its children, which is easy to expect. */
  private checkIgnore(ignore: Transition): void {
    const { source, trigger, target, action, declaration } = ignore;
    if (target.kind !== TargetKind.Stay || action !== 0) return;
    const sharingIn = (states: State[]): Transition | undefined =>
      states
        .flatMap(({ transitions }) => transitions)
        .find((other) => other !== ignore && overlapOf(other.trigger, trigger));
    const inner = sharingIn(treeOf(source).slice(1));
    if (!inner || sharingIn(pathOf(source))) return;
    const { report } = this;
    const { name } = inner.source;
    report.refuse(
      declaration,
      `ignores "${report.nameOf(trigger)}" in ${source.name}, which has no effect: the transition of ${name} on "${report.nameOf(inner.trigger)}" ${report.where(inner.declaration, declaration)} comes first. Ignore it in ${name}.`,
    );
  }

  /** The transitions that can be taken in a state: its own, and its parents' that it does not override. */
  private transitionsIn(leaf: State): Transition[] {
    const tried = pathOf(leaf).flatMap(({ transitions }) => transitions);
    return tried.filter(
      (transition, place) =>
        !isStart(transition) &&
        !tried
          .slice(0, place)
          .some((first) => isUnguarded(first) && covers(first.trigger, transition.trigger)),
    );
  }

  private nextStatesOf(leaf: State): State[] {
    const byParts = this.model.arrows.filter(({ from }) => from === leaf).map(({ to }) => to);
    return [...this.transitionsIn(leaf).map(destinationOf), ...byParts].filter(
      (next) => next !== undefined,
    );
  }

  private checkEntered(): void {
    const { root, leaves } = this.model;
    const first = defaultStateOf(this.model);
    if (first && this.belongsToPart(first) && this.effects.entered.length === 0) {
      this.report.refuse(
        first.declaration,
        `declares ${first.name} first, so the machine would start there, but a sleep path or a cascade enters it. Say where to start: Machine.on(Start.any, TARGET).`,
      );
    }
    const starts = root.transitions.filter(isStart).map(destinationOf);
    const reached = new Set(
      [first, ...starts, ...this.effects.entered].filter((state) => state !== undefined),
    );
    for (const state of reached) for (const next of this.nextStatesOf(state)) reached.add(next);
    const missed = leaves.filter((leaf) => !reached.has(leaf));
    if (missed.length === 0) return;
    // The others may be missed only because this one is.
    const hasWayIn = (state: State): boolean =>
      missed.some((from) => from !== state && this.nextStatesOf(from).includes(state));
    const state = missed.find((each) => !hasWayIn(each)) ?? missed[0];
    const others = missed.filter((each) => each !== state).map(({ name }) => name);
    const also = others.length > 0 ? ` The machine never reaches ${others.join(", ")} either.` : "";
    this.report.refuse(
      state.declaration,
      `declares the state ${state.name}, which nothing enters.${also} Add a transition to it, or remove it.`,
    );
  }

  /** The policy's own code could leave any state, and a machine of one state has nowhere to go. */
  private checkWaysOut(): void {
    const { leaves } = this.model;
    if (this.effects.entered.length > 0 || leaves.length === 1) return;
    for (const leaf of leaves) {
      const isEnd = (state: State): boolean =>
        this.effects.sleeping.includes(state) || hooksOf(state, Moment.Final).length > 0;
      if (pathOf(leaf).some(isEnd) || this.belongsToPart(leaf)) continue;
      if (this.nextStatesOf(leaf).some((next) => next !== leaf)) continue;
      this.report.refuse(
        leaf.declaration,
        `declares the state ${leaf.name}, which has no way out. Add a transition, a timeout or .deepSleep, or write ${leaf.name}.final() if that is meant.`,
      );
    }
  }
}

export function checkRules(model: Model, effects: CodeEffects, report: Reporter): void {
  new Rules(model, effects, report).check();
}
