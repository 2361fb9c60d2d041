/**
 * Writes a statechart as plain code with direct calls, so that no table is read on the device, and
 * the fuel and stack bounds are worked out as for any other policy.
 */
import binaryen from "binaryen";
import { ChartEvent, EventKind, Length, Moment } from "../../abi/constants.js";
import { KIND_MASK, SOURCE_MASK } from "./chart.js";
import { hooksOf, type Model, type State, treeOf, usersOf } from "./model.js";
import { writeEnter, writeEnterLeaf, writeEntry, writeLeave } from "./write-states.js";
import { writeChooseFirst, writeDispatch } from "./write-transitions.js";
import { type Code, type Linker, timerEvent, Writer } from "./writer.js";

export { generatedName, type Linker } from "./writer.js";

function writeStart(out: Writer): Code[] {
  const { i32, model, argument: cause } = out;
  const event = (): Code => i32.or(i32.shl(cause(), out.number(16)), out.number(ChartEvent.Start));
  const hooks = treeOf(model.root).flatMap((state) => hooksOf(state, Moment.Start));
  const own = out.linker.callExport("start", cause());
  const choose = [out.own("choose_first", event())];
  return [
    out.setEvent(event()),
    ...hooks.map((hook) => out.callback(hook, [cause()])),
    ...writeEntry(out, model.root),
    // The policy's own `start` may have entered a state.
    ...(own ? [own, ...out.when(i32.eqz(out.active()), choose)] : choose),
    out.setEvent(out.number(0)),
  ];
}

/** A length from a function may depend on any setting. */
function followSettings(out: Writer, state: State): Code[] {
  return state.timeouts.flatMap((timeout) => {
    const { kind, value, timer } = timeout;
    const change = (): Code[] => [out.setTimer("timer_change", timeout)];
    if (kind === Length.Function)
      return out.when(out.matches(EventKind.Setting, KIND_MASK), out.whileIn(state, change()));
    if (kind !== Length.Setting) return [];
    // The host does not change a timer that is stopped.
    const isShared = usersOf(out.model, timer).length > 1;
    return out.when(
      out.matches(value, SOURCE_MASK),
      isShared ? out.whileIn(state, change()) : change(),
    );
  });
}

function callListeners(out: Writer, state: State, ofParts: boolean): Code[] {
  const calls = hooksOf(state, Moment.Event)
    .filter(({ part }) => (part !== undefined) === ofParts)
    .map((hook) => out.callback(hook, [out.argument()]));
  return out.whileIn(state, calls);
}

function retry(out: Writer, state: State): Code[] {
  const retries = hooksOf(state, Moment.Retry).flatMap((hook) =>
    out.when(
      out.callback(hook, [out.argument()], binaryen.i32),
      hooksOf(state, Moment.Repeatable).map((action) => out.callback(action)),
    ),
  );
  return out.whileIn(state, retries);
}

/** The policy's own code knows nothing of the timeouts' timers, so it does not get their events. */
function unlessTimeout(out: Writer, body: Code[]): Code[] {
  const { i32, model } = out;
  const timers = treeOf(model.root).flatMap(({ timeouts }) => timeouts.map(({ timer }) => timer));
  if (timers.length === 0) return body;
  const isEarlier = i32.lt_u(out.argument(), out.number(timerEvent(Math.min(...timers))));
  return out.when(i32.or(i32.eqz(out.matches(EventKind.Timer, KIND_MASK)), isEarlier), body);
}

/** One test spares the transitions' own for an event of a kind that none of them waits for. */
function dispatchHostEvent(out: Writer): Code[] {
  const kinds = out.model.transitions
    .map(({ trigger }) => (trigger.timeout ? EventKind.Timer : trigger.bits & KIND_MASK))
    .filter((kind) => kind in EventKind);
  const dispatch = [out.own("machine_raise", out.argument())];
  if (kinds.length <= 1) return kinds.length > 0 ? dispatch : [];
  // A shift goes by the low five bits, which hold every kind of the host's.
  const wanted = out.number(kinds.reduce((mask, kind) => mask | (1 << kind), 0));
  return out.when(out.i32.and(out.i32.shl(out.number(1), out.argument()), wanted), dispatch);
}

function writeOnEvent(out: Writer): Code[] {
  const inEach = (write: (state: State) => Code[]): Code[] => treeOf(out.model.root).flatMap(write);
  const own = out.linker.callExport("onEvent", out.argument());
  return [
    out.setEvent(out.argument()),
    ...inEach((state) => followSettings(out, state)),
    ...inEach((state) => retry(out, state)),
    ...inEach((state) => callListeners(out, state, true)),
    ...unlessTimeout(
      out,
      inEach((state) => callListeners(out, state, false)),
    ),
    ...dispatchHostEvent(out),
    ...unlessTimeout(out, own ? [own] : []),
    out.setEvent(out.number(0)),
  ];
}

/** Adds a function for each entry point and each `machine_` import, under its `generatedName`. */
export function generateMachine(module: binaryen.Module, model: Model, linker: Linker): void {
  const out = new Writer(module, model, linker);
  out.define("start", writeStart(out));
  out.define("onEvent", writeOnEvent(out));
  out.define("leave", writeLeave(out));
  out.define("choose_first", writeChooseFirst(out));
  out.define("machine_enter", writeEnter(out));
  out.define("machine_part_enter", writeEnterLeaf(out));
  out.define("machine_raise", writeDispatch(out));
  out.define("machine_restart", [
    out.own("leave", out.number(0)),
    out.own("start", out.argument()),
  ]);
  out.define("machine_is_in", [out.i32.and(out.active(), out.argument())], binaryen.i32);
  out.define("machine_current", [out.current()], binaryen.i32, binaryen.none);
  out.define("machine_event", [out.event()], binaryen.i32, binaryen.none);
}
