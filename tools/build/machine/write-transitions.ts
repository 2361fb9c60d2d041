/** The generated functions that choose a transition for an event, and take it. */
import binaryen from "binaryen";
import { TargetKind } from "../../abi/constants.js";
import { KIND_MASK, SOURCE_MASK } from "./chart.js";
import { defaultStateOf, firstLeafOf, isSameTimeout, isStart, pathOf, treeOf } from "./model.js";
import type { State, Transition } from "./model.js";
import { type Code, maskOf, timerEvent, type Writer } from "./writer.js";

function enter(out: Writer, leaf: State): Code {
  return out.own("machine_part_enter", out.number(leaf.index));
}

/** The exits come first, then the transition's action, then the entries. */
function take(out: Writer, transition: Transition): Code[] {
  const { target } = transition;
  const action = transition.action ? [out.callback({ func: transition.action })] : [];
  const leaveAllBut = (states: State[]): Code[] =>
    isStart(transition) ? [] : [out.own("leave", out.number(maskOf(states)))];
  switch (target.kind) {
    case TargetKind.Stay:
      return action;
    case TargetKind.RestartTimeouts:
      return [...out.startTimeouts(target.state), ...action];
    case TargetKind.Part: {
      // The part decides whether a state of its own is left.
      const left = action.length > 0 ? leaveAllBut(target.part.states.flatMap(pathOf)) : [];
      return [...left, ...action, out.callback(target.part)];
    }
    case TargetKind.State: {
      const leavesFirst = action.length > 0 || target.state.children.length > 0;
      const left = leavesFirst ? leaveAllBut(pathOf(target.state).slice(1)) : [];
      return [...left, ...action, enter(out, firstLeafOf(target.state))];
    }
  }
}

/** Takes the transition and runs `done`, if the event and the guards allow it. */
function attempt(out: Writer, transition: Transition, done: Code): Code {
  const { module, linker } = out;
  const { source, trigger, index } = transition;
  const timeout = source.timeouts.find((each) => isSameTimeout(each, trigger.timeout));
  // Only starts are tried at a start, so their kind is not compared.
  const compared = isStart(transition) ? ~KIND_MASK : -1;
  const conditions = [
    timeout
      ? out.matches(timerEvent(timeout.timer), SOURCE_MASK)
      : out.matches(trigger.bits & compared, trigger.mask & compared),
    ...trigger.guards.map((func) => out.callback({ func }, [], binaryen.i32)),
  ];
  const steps = [
    ...(timeout?.repeats ? [out.setTimer("timer_start", timeout)] : []),
    ...(linker.mark ? [linker.mark(index)] : []),
    ...take(out, transition),
    done,
  ];
  return conditions.reduceRight((body, test) => module.if(test, body), module.block(null, steps));
}

/** A child's transitions are tried before its parent's. */
function attemptsIn(out: Writer, state: State): Code[] {
  const cases = state.children
    .filter((child) => treeOf(child).some(({ transitions }) => transitions.length > 0))
    .map((child) => ({ states: [child], body: attemptsIn(out, child) }));
  const own = state.transitions.filter((transition) => !isStart(transition));
  return [
    ...out.oneOf(out.active, cases, out.model.leaves.length === 1),
    ...own.map((transition) => attempt(out, transition, out.module.return())),
  ];
}

export function writeDispatch(out: Writer): Code[] {
  return [out.setEvent(out.argument()), ...attemptsIn(out, out.model.root)];
}

/** Enters the first state, given the event of the start. */
export function writeChooseFirst(out: Writer): Code[] {
  const { module, model } = out;
  const tries = model.root.transitions
    .filter(isStart)
    .map((transition) => attempt(out, transition, module.br("chosen")));
  const first = defaultStateOf(model);
  const otherwise = first ? [enter(out, first)] : [];
  if (tries.length === 0) return otherwise;
  return [module.block("chosen", tries), ...out.when(out.i32.eqz(out.active()), otherwise)];
}
