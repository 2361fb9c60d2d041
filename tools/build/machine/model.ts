/** A declared statechart as a tree of states, each with its transitions in the order they are tried. */
import { ChartEvent, EventKind, Moment, TargetKind } from "../../abi/constants.js";
import type { PolicySetting } from "../../image/index.js";
import type { Tables } from "../tables.js";
import { type Callback, KIND_MASK, type Timeout, type Trigger } from "./chart.js";

/** A call of a `declare_` import, by the answer that it got. */
export interface Declaration {
  name: string;
  answer: number;
}

/** `predicate` continues a sentence about that declaration. */
export type RefuseAt = (declaration: Declaration, predicate: string) => never;

export interface Hook extends Callback {
  moment: Moment;
  declaration: Declaration;
}

export interface StateTimeout extends Timeout {
  /** The timer that runs it. */
  timer: number;
}

export interface State {
  index: number;
  name: string;
  /** Only the machine itself has none. */
  parent?: State;
  children: State[];
  hooks: Hook[];
  transitions: Transition[];
  timeouts: StateTimeout[];
  declaration: Declaration;
}

export interface Part extends Callback {
  first: State;
  states: State[];
}

export type Target =
  | { kind: TargetKind.Stay }
  | { kind: TargetKind.State | TargetKind.RestartTimeouts; state: State }
  | { kind: TargetKind.Part; part: Part };

export interface Transition {
  /** Its place among all that were declared. */
  index: number;
  source: State;
  trigger: Trigger;
  target: Target;
  /** 0 for none. */
  action: number;
  declaration: Declaration;
}

export interface Model {
  root: State;
  /** Every state but the root, each after its parent. */
  states: State[];
  /** The states that the host knows, in the order of their numbers. */
  leaves: State[];
  transitions: Transition[];
  parts: Part[];
  /** The moves that parts make by themselves. With no `to`, it is into deep sleep. */
  arrows: { from: State; to?: State; trigger?: Trigger }[];
  /** The policy's own timers, and then those of the timeouts. */
  timerCount: number;
}

/** The state and every parent above it, innermost first and the root last. */
export function pathOf(state: State): State[] {
  return state.parent ? [state, ...pathOf(state.parent)] : [state];
}

/** The state and everything inside it, each after its parent. */
export function treeOf(state: State): State[] {
  return [state, ...state.children.flatMap(treeOf)];
}

/** The state that is current once this one has been entered. */
export function firstLeafOf(state: State): State {
  return state.children.length > 0 ? firstLeafOf(state.children[0]) : state;
}

export function hooksOf(state: State, ...moments: Moment[]): Hook[] {
  return state.hooks.filter(({ moment }) => moments.includes(moment));
}

export function entryHooksOf(state: State): Hook[] {
  return hooksOf(state, Moment.Enter, Moment.Repeatable);
}

/** The states whose timeouts run on this timer. */
export function usersOf({ root }: Model, timer: number): State[] {
  return treeOf(root).filter(({ timeouts }) => timeouts.some((each) => each.timer === timer));
}

export function isStart({ trigger }: Transition): boolean {
  return (trigger.bits & KIND_MASK) === ChartEvent.Start;
}

export function isSameTimeout(a?: Timeout, b?: Timeout): boolean {
  return a?.kind === b?.kind && a?.value === b?.value && a?.repeats === b?.repeats;
}

/** The first state that a transition leads to, if it leads to one. */
export function destinationOf({ target }: Transition): State | undefined {
  if (target.kind === TargetKind.Part) return target.part.first;
  return target.kind === TargetKind.State ? firstLeafOf(target.state) : undefined;
}

export function isUnguarded({ trigger }: Transition): boolean {
  return trigger.guards.length === 0;
}

/** The first state that was declared, unless every start has a transition to somewhere. */
export function defaultStateOf({ root, leaves }: Model): State | undefined {
  const starts = root.transitions.filter(isStart);
  const takesAll = starts.some((start) => isUnguarded(start) && start.trigger.mask === KIND_MASK);
  return takesAll && starts.every(destinationOf) ? undefined : leaves.at(0);
}

/** The setting that has this handle. */
export function settingOf({ settings }: Tables, handle: number): PolicySetting | undefined {
  return (handle & KIND_MASK) === EventKind.Setting ? settings.at(handle >>> 8) : undefined;
}
