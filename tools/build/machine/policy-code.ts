/** The author's functions in a statechart: whether each fits its place, and what they do by themselves. */
import { Length, Moment } from "../../abi/constants.js";
import type { Declared } from "../declare.js";
import { describe, ENTRY_POINTS, findEntryPoint } from "../entries.js";
import type { Unit } from "../unit.js";
import type { Func } from "../wasm/module.js";
import { enteredStates, trailToImport } from "./calls.js";
import {
  type Declaration,
  firstLeafOf,
  type Model,
  type RefuseAt,
  type State,
  treeOf,
} from "./model.js";

const ENTERS = ["machine_enter", "machine_part_enter"];
const RAISES = ["machine_raise"];

interface Job {
  what: string;
  /** It must have a signature like this. */
  signature: RegExp;
  wanted: string;
  /** The machine calls it from inside these imports, so it may not call them itself. */
  within: string[];
}

const PLAIN = { signature: /^\(\)/, wanted: "no parameter" };
const ANSWERING = { signature: /^\(\): i32$/, within: [...ENTERS, ...RAISES] };
// prettier-ignore
const JOBS = {
  action: { what: "an action", ...PLAIN, within: RAISES },
  entry: { what: "an entry or exit action", ...PLAIN, within: [...ENTERS, ...RAISES] },
  guard: { what: "a guard", ...ANSWERING, wanted: "no parameter, and return a bool" },
  length: { what: "a timeout's length", ...ANSWERING, wanted: "no parameter, and return a Duration" },
  listener: { what: "a listener", signature: /^\((i32)?\)/, wanted: "the event alone", within: [] },
  part: { what: "a part's function", signature: /^\((i32(, i32)?)?\)/, wanted: "the part", within: [] },
} satisfies Record<string, Job>;

interface Use {
  index: number;
  job: Job;
  declaration: Declaration;
  /** The state that it belongs to. */
  state: State;
}

function usesIn({ root, transitions, parts }: Model): Use[] {
  const ofHooks = treeOf(root).flatMap((state) =>
    state.hooks
      .filter(({ moment }) => moment !== Moment.Final)
      .map(({ func, part, moment, declaration }) => {
        const own = moment === Moment.Event ? JOBS.listener : JOBS.entry;
        return { index: func, job: part === undefined ? own : JOBS.part, declaration, state };
      }),
  );
  const ofTransitions = transitions.flatMap(({ source, trigger, action, declaration }) => {
    const { timeout, guards } = trigger;
    const uses = [
      ...guards.map((index) => ({ index, job: JOBS.guard })),
      ...(timeout?.kind === Length.Function ? [{ index: timeout.value, job: JOBS.length }] : []),
      ...(action ? [{ index: action, job: JOBS.action }] : []),
    ];
    return uses.map((use) => ({ ...use, declaration, state: source }));
  });
  const ofParts = parts.map(({ func }, answer) => ({
    ...{ index: func, job: JOBS.part, state: root },
    declaration: { name: "declare_part", answer },
  }));
  return [...ofHooks, ...ofTransitions, ...ofParts];
}

function check(unit: Unit, { index, job, declaration }: Use, refuse: RefuseAt): Func {
  const func = unit.module.table.get(index);
  if (!func) {
    const advice = "If the module is your own build, compile it with --exportTable.";
    return refuse(declaration, `gives ${job.what} that is no function of the module. ${advice}`);
  }
  if (!job.signature.test(describe(func)))
    refuse(
      declaration,
      `gives ${job.what} of the type ${describe(func)}. It must take ${job.wanted}.`,
    );
  const trail = trailToImport(unit.module, [func], ...job.within);
  if (trail) {
    const does = trailToImport(unit.module, [func], ...RAISES)
      ? "raises a signal"
      : "enters a state";
    unit.refuseAt(
      trail,
      `${does} from ${job.what}, in the middle of another transition. Declare a transition instead: \`.after(0, NEXT)\` follows at once, and \`.when(guard)\` chooses.`,
    );
  }
  return func;
}

/** What the machine does that its table does not show. */
export interface CodeEffects {
  /** The states that the author's code enters by itself. */
  entered: State[];
  /** The states whose functions may ask for deep sleep. The root stands for the exports too. */
  sleeping: State[];
}

/** Refuses a function that does not fit its place. */
export function readPolicyCode(
  unit: Unit,
  { globals }: Declared,
  model: Model,
  refuse: RefuseAt,
): CodeEffects {
  const { module } = unit;
  const exported = ENTRY_POINTS.flatMap((name) => findEntryPoint(unit, name) ?? []);
  const own = [
    ...usesIn(model)
      .map((use) => ({ ...use, func: check(unit, use, refuse) }))
      .filter(({ job }) => job !== JOBS.part),
    ...exported.map((func) => ({ func, state: model.root })),
  ];
  const roots = own.map(({ func }) => func);

  const indexes = enteredStates(module, roots, globals);
  const named = treeOf(model.root).filter(({ index }) => indexes.includes(index));
  const byPart = trailToImport(module, roots, "machine_part_enter")
    ? model.arrows.filter(({ to }) => !to).map(({ from }) => from)
    : [];
  const entered = indexes.includes(undefined)
    ? model.leaves
    : [...named.map(firstLeafOf), ...byPart];
  const sleeping = own.filter(({ func }) => trailToImport(module, [func], "sleep_deep"));
  return {
    entered: [...new Set(entered)],
    sleeping: [...new Set(sleeping.map(({ state }) => state))],
  };
}
