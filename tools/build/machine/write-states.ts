/** The generated functions that leave and enter states. */
import binaryen from "binaryen";
import { Cell, Moment } from "../../abi/constants.js";
import {
  destinationOf,
  entryHooksOf,
  firstLeafOf,
  hooksOf,
  pathOf,
  type State,
  treeOf,
  usersOf,
} from "./model.js";
import { type Case, type Code, maskOf, type Writer } from "./writer.js";

function parentsIn({ model }: Writer): State[] {
  return model.states.filter(({ children }) => children.length > 0);
}

/** A case for each state without children that has work. Those with the same work share it. */
function casesOf(
  { model }: Writer,
  workOf: (state: State) => object[],
  write: (state: State) => Code[],
): Case[] {
  const groups = new Map<string, State[]>();
  for (const leaf of model.leaves.filter((each) => workOf(each).length > 0)) {
    const key = JSON.stringify(workOf(leaf).map((each) => ({ ...each, declaration: undefined })));
    groups.set(key, [...(groups.get(key) ?? []), leaf]);
  }
  return [...groups.values()].map((states) => ({ states, body: write(states[0]) }));
}

export function writeEntry(out: Writer, state: State): Code[] {
  return [...out.startTimeouts(state), ...entryHooksOf(state).map((hook) => out.callback(hook))];
}

/** Leaves every active state that is not in the mask that it is given, from the inside outwards. */
export function writeLeave(out: Writer): Code[] {
  const { i32, model, local: leaving } = out;
  const kept = (): Code => i32.and(out.active(), out.argument());
  const timers = new Set(
    model.states.flatMap(({ timeouts }) => timeouts.map(({ timer }) => timer)),
  );
  const exitsOf = (state: State): Code[] =>
    hooksOf(state, Moment.Exit).map((hook) => out.callback(hook));
  return [
    out.setLocal(i32.xor(out.active(), kept())),
    ...[...timers].flatMap((timer) =>
      out.whenAny(leaving, usersOf(model, timer), [out.host("timer_stop", out.number(timer))]),
    ),
    ...out.oneOf(
      leaving,
      casesOf(out, (state) => hooksOf(state, Moment.Exit), exitsOf),
      false,
    ),
    ...parentsIn(out)
      .reverse()
      .flatMap((parent) => out.whenAny(leaving, [parent], exitsOf(parent))),
    out.setActive(kept()),
  ];
}

/** Enters a state without children. The parents that it shares with the current one stay as they are. */
export function writeEnterLeaf(out: Writer): Code[] {
  const { i32, module, local: entering } = out;
  const bit = (): Code => i32.shl(out.number(1), out.argument());
  const parents = parentsIn(out);
  const above = (): Code => module.local.get(2, binaryen.i32);
  const allAbove = parents.reduce((mask, parent) => {
    const isInside = i32.and(bit(), out.number(maskOf(treeOf(parent))));
    return i32.or(mask, module.select(isInside, out.number(1 << parent.index), out.number(0)));
  }, out.number(0));
  // With one caller `leave` is inlined. Otherwise a test saves a call, which costs a dozen operations.
  const leave = [out.own("leave", above())];
  const hasOtherCallers = out.model.transitions.some((each) => each.action && destinationOf(each));
  const haveExits = out.model.states.filter(
    (state) => state.timeouts.length > 0 || hooksOf(state, Moment.Exit).length > 0,
  );
  const cases = casesOf(
    out,
    (state) => [...state.timeouts, ...entryHooksOf(state)],
    (state) => writeEntry(out, state),
  );
  return [
    module.local.set(2, allAbove),
    ...(hasOtherCallers ? out.whenAny(out.active, haveExits, leave) : leave),
    out.setLocal(i32.or(i32.xor(above(), i32.and(out.active(), above())), bit())),
    out.setActive(i32.or(above(), bit())),
    out.setCurrent(out.argument()),
    out.host("cell_store", out.number(Cell.State), out.argument()),
    ...parents.flatMap((parent) => out.whenAny(entering, [parent], writeEntry(out, parent))),
    ...out.oneOf(entering, cases, out.coversAll(cases.flatMap(({ states }) => states))),
  ];
}

/** Enters any state. A parent is left first if it is active, as in a transition to it. */
export function writeEnter(out: Writer): Code[] {
  const parents = treeOf(out.model.root).filter(({ children }) => children.length > 0);
  return [
    ...parents.flatMap((parent) =>
      out.when(out.i32.eq(out.argument(), out.number(parent.index)), [
        out.own("leave", out.number(maskOf(pathOf(parent).slice(1)))),
        out.module.local.set(0, out.number(firstLeafOf(parent).index)),
      ]),
    ),
    out.own("machine_part_enter", out.argument()),
  ];
}
