/** A statechart as states and arrows. */
import { Moment, TargetKind } from "../../abi/constants.js";
import { type Arrow, type Diagram, End } from "../../image/origin.js";
import type { Labels } from "./labels.js";
import { defaultStateOf, destinationOf, entryHooksOf, hooksOf, isStart } from "./model.js";
import type { Hook, Model, State, Transition } from "./model.js";
import type { CodeEffects } from "./policy-code.js";

/** As UML has it: the event, the guards in brackets, and the action after a slash. */
function labelOfTransition({ trigger, target, action }: Transition, labels: Labels): string {
  const restart = target.kind === TargetKind.RestartTimeouts ? ["restart timeouts"] : [];
  const effects = [...restart, ...(action ? [labels.function(action)] : [])];
  const ignored = target.kind === TargetKind.Stay && !action ? " ignored" : "";
  return [labels.trigger(trigger) + ignored, effects.join(", ")]
    .filter((part, i) => part || i === 0)
    .join(" / ")
    .trim();
}

function inOrder({ transitions }: State): Transition[] {
  return transitions.toSorted((a, b) => a.index - b.index);
}

function notesOf(state: State, labels: Labels): string[] {
  const actions = (hooks: Hook[], word: string): string[] =>
    hooks
      .filter(({ part }) => part === undefined)
      .map(({ func }) => `${word} / ${labels.function(func)}`);
  const staying = inOrder(state).filter((transition) => !destinationOf(transition));
  return [
    ...actions(entryHooksOf(state), state.parent ? "entry" : "start"),
    ...actions(hooksOf(state, Moment.Exit), "exit"),
    ...staying.map((each) => `${isStart(each) ? "start " : ""}${labelOfTransition(each, labels)}`),
  ];
}

export function describeChart(model: Model, effects: CodeEffects, labels: Labels): Diagram {
  const { root, states } = model;
  const nameOf = (state: State): string => (state === root ? End.Any : state.name);
  const declared = [root, ...states].flatMap(inOrder).flatMap((transition) => {
    const from = isStart(transition) ? End.Start : nameOf(transition.source);
    const to = destinationOf(transition)?.name;
    return to ? [{ from, to, label: labelOfTransition(transition, labels) }] : [];
  });
  const first = defaultStateOf(model);
  const arrows: Arrow[] = [
    ...(first ? [{ from: End.Start, to: first.name, label: "" }] : []),
    ...declared,
    ...model.arrows
      .toSorted((a, b) => a.from.index - b.from.index)
      .map(({ from, to, trigger }) => ({
        from: from.name,
        to: to?.name ?? End.DeepSleep,
        label: trigger ? labels.trigger(trigger) : "",
      })),
    ...effects.entered.map(({ name }) => ({ from: End.Code, to: name, label: "" })),
    ...effects.sleeping.map((state) => ({ from: nameOf(state), to: End.DeepSleep, label: "" })),
  ];
  return {
    states: states.map((state) => ({
      name: state.name,
      ...(state.parent !== root && { parent: state.parent?.name }),
      notes: notesOf(state, labels),
    })),
    notes: notesOf(root, labels),
    arrows,
  };
}
