// Each mistake in a statechart is refused at its line.
import assert from "node:assert/strict";
import { test } from "node:test";
import { build } from "../../tools/index.js";
import { refusalOf, save } from "./authoring.js";

const NAMES =
  "Button, Cascade, Cause, DeepSleep, Event, Input, log, Machine, Output, seconds, Setting, Signal, SleepPath, Start, State, Timer, Trigger";
const HEAD = `import { ${NAMES} } from "catnap-esp32/assembly";
const A = State.named("A");
const B = State.named("B");
const key = Button.named("key"); const pin = Input.named("pin"); const led = Output.named("led");
`;
const [LINE_OF_A, LINE_OF_B, FIRST] = [2, 3, 5];
const RING = "A.on(key.tapped, B); B.on(key.tapped, A);";

/** `line` counts from the first of `lines`, unless it is a state's. */
type Refused = [what: string, lines: string[], line: number, message: RegExp];

// prettier-ignore
const REFUSED: Refused[] = [
  ["a state that nothing enters", ["A.on(key.tapped, A);", "B.on(key.tapped, A);"], LINE_OF_B, /state B, which nothing enters/],
  ["states that only enter each other", [RING, 'const C = State.named("C");', 'const D = State.named("D");', "C.after(1, D); D.after(1, C);"], FIRST + 1, /state C, which nothing enters. The machine never reaches D either/],
  ["a first state that every start passes over", ["Machine.on(Start.any, B);", "A.after(1, B); B.final();"], LINE_OF_A, /state A, which nothing enters/],
  ["a state that only an overridden transition enters", ["Machine.on(pin.activated, B);", "A.ignore(pin.changed);"], LINE_OF_B, /B, which nothing enters/],
  ["a sleep path that nothing begins", [RING, "SleepPath.create(key, led);"], FIRST + 1, /(WAIT_RELEASE|SLEEP), which nothing enters/],
  ["a state with no way out", ["A.on(key.tapped, B);"], LINE_OF_B, /state B, which has no way out.*B\.final\(\)/],
  ["a state that only enters itself", ["A.on(key.tapped, B);", "B.after(1, B).on(key.held, () => led.on());"], LINE_OF_B, /B, which has no way out/],
  ["a state that ignores its parent's way out", ["Machine.on(key.held, A);", "A.on(key.tapped, B); B.ignore(key.held);"], LINE_OF_B, /B, which has no way out/],
  ["two transitions for one event, in a chain", ["B.on(key.tapped, A);", "A.onEnter(() => led.on())", "  .on(key.tapped, B)", "  .on(key.held, B)", "  .on(key.tapped, A)", "  .after(5, B);"], FIRST + 4, /transition of A on "key tapped" conflicts with the one on "key tapped" at line 7/],
  ["a transition and an action for one event", [RING, "A.on(key.tapped, () => led.on());"], FIRST + 1, /conflicts with .* at line 5/],
  ["the same guard twice", [RING, "function ok(): bool { return pin.isActive; }", "A.on(key.held.when(ok), A);", "A.on(key.held.when(ok), B);"], FIRST + 3, /"key held \[ok\]" conflicts with .* at line 7/],
  ["events that overlap, with neither the narrower", [RING, "A.on(key.waking.released, A);"], FIRST + 1, /"key waking released" conflicts with the one on "key tapped"/],
  ["two starts for one cause", [RING, "Machine.on(Start.by(Cause.Pin), A);", "Machine.on(Start.by(Cause.Pin), B);"], FIRST + 2, /"wake by a pin" conflicts/],
  ["two timeouts of one length", [RING, "A.after(seconds(1), A);", "A.after(1000, B);"], FIRST + 2, /"after 1s" conflicts/],
  ["a timeout that a shorter one always forestalls", [RING, "A.after(seconds(2), A);", "A.after(seconds(1), B);"], FIRST + 1, /"after 2s" conflicts with the one on "after 1s" at line 7, which always comes first/],
  ["a parent that ignores an event for its child", [RING, "Machine.ignore(key.waking.tapped);"], FIRST + 1, /"key waking tapped" in Machine, which has no effect: .* of A on "key tapped" at line 5 comes first. Ignore it in A/],
  ["a time from a setting that is no duration", [RING, 'A.after(Setting.percent("duty", 5), B);'], FIRST + 1, /"duty", which is no duration/],
  ["a negative time", [RING, "A.after(-1, B);"], FIRST + 1, /from 0 ms to 24 days/],
  ["a time past 32 bits", [RING, "A.after(5_000_000_000, B);"], FIRST + 1, /overflows a Duration/],
  ["a repeat of no length", [RING, "A.every(0, () => led.on());"], FIRST + 1, /from 1 ms/],
  ["restarting no timeout", [RING, "A.on(key.held, A.restartTimeouts);"], FIRST + 1, /timeouts of A, which has none/],
  ["restarting another state's timeout", [RING, "B.after(9, A);", "A.on(key.held, B.restartTimeouts);"], FIRST + 2, /from A, which is not inside it/],
  ["a start in a state", [RING, "A.on(Start.any, B);"], FIRST + 1, /Write Machine\.on/],
  ["an exit action of the machine", [RING, "Machine.onExit(() => led.off());"], FIRST + 1, /never left/],
  ["a parent with no child", [RING, 'State.parent("P");'], FIRST + 1, /parent P, which has no child/],
  ["a parent with a state's name", [RING, 'State.named("A", State.parent("b"));'], FIRST + 1, /as another state is named/],
  ["a child of a plain state", [RING, 'State.named("C", A);'], FIRST + 1, /no parent. Declare it with State.parent/],
  ["a child of two parents", [RING, 'State.named("A", State.parent("P"));', 'State.named("A", State.parent("Q"));'], FIRST + 2, /it is in P already/],
  ["a parent inside itself", [RING, 'const P = State.parent("P");', 'State.parent("P", State.parent("Q", P));'], FIRST + 2, /which is inside it/],
  ["a transition into a cascade's state", ['const steps = Cascade.from(A).then(Setting.timeout("t", 1000), B);', "Machine.on(Start.any, steps);", "B.on(key.tapped, A);"], FIRST + 2, /Make that part the target/],
  ["a cascade that is not where the machine starts", ['Machine.on(key.tapped, Cascade.from(A).then(Setting.timeout("t", 1000), B));'], LINE_OF_A, /Machine\.on\(Start\.any/],
  ["entering a state from an entry action", [RING, "function next(): void {", "  B.enter();", "}", "A.onEnter(next);"], FIRST + 2, /enters a state from an entry or exit action.*after\(0/],
  ["raising a signal from an action", [RING, 'const s = Signal.named("s");', "A.on(key.held, () => s.raise());"], FIRST + 2, /raises a signal from an action/],
  ["an action with a parameter", [RING, "function f(n: i32): void {}", "A.on(key.held, f);"], FIRST + 2, /must take no parameter/],
  ["two functions and no target", [RING, "A.on(key.held, () => led.on(), () => led.off());"], FIRST + 1, /two functions/],
  ["a transition declared by an action", [RING, "A.onEnter(() => { B.after(1, A); });"], FIRST + 1, /while the policy runs/],
  ["an action that allocates", [RING, 'A.onEnter(() => { const a = [1]; log("{}", a[0]); });'], FIRST + 1, /no heap/],
  ["a recursive action", [RING, "function f(): void { f(); }", "A.onEnter(f);"], FIRST + 1, /is recursive/],
  ["a call in the place of an action", [RING, "A.onEnter(led.on());"], FIRST + 1, /arrow function such as/],
  ["a static method as a target", [RING, "A.on(key.held, DeepSleep.cancel);"], FIRST + 1, /arrow function such as/],
  ["an input in the place of its event", [RING, "A.on(pin, B);"], FIRST + 1, /waits for an event, such as/],
  ["a timeout too many", [RING, "for (let i = 0; i < 22; i++) Timer.create();", "A.after(5, B);"], FIRST + 2, /one timer too many: the limit is 24/],
];

for (const [what, lines, line, message] of REFUSED) {
  test(`${what} is refused at its line`, async () => {
    const file = save(HEAD + lines.join("\n"));
    const { reason, place } = await refusalOf(file);
    assert.match(reason, message);
    assert.deepEqual(place, { file, line });
  });
}

// prettier-ignore
const ACCEPTED: [what: string, lines: string[]][] = [
  ["a state that is meant to be the last", ["A.after(1, B); B.final();"]],
  ["deep sleep as the way out", ["A.after(1, B); B.onEnter(() => DeepSleep.request(pin.wake));"]],
  ["a parent's way out", ["Machine.on(key.held, A); A.after(1, B);"]],
  ["states that the policy's own code enters and leaves", ["A.onEnter(() => led.on());", "export function onEvent(event: Event): void { if (event.value) B.enter(); }"]],
  ["a parent that ignores part of its own event, which a child takes too", [RING, "Machine.on(key.released, () => led.on()).ignore(key.waking.released);"]],
  ["a computed state", ["A.onEnter(() => led.on()); const ALL = [A, B];", "export function onEvent(event: Event): void { ALL[event.value & 1].enter(); }"]],
  ["a narrow and a wide event, and guarded timeouts", [RING, "A.on(key.released, A).on(pin.changed, A).on(pin.activated, B);", "A.on(Trigger.after(1).when(() => pin.isActive), B).after(1, () => led.on()).after(2, B);"]],
];

for (const [what, lines] of ACCEPTED) {
  test(`${what} is accepted`, async () => {
    assert.deepEqual((await build(save(HEAD + lines.join("\n")))).states, ["A", "B"]);
  });
}

test("a conflict with a transition in another file names that file", async () => {
  const text = `import { Machine, Trigger, log } from "catnap-esp32/assembly";
Machine.on(Trigger.emergency, () => log("stop"));`;
  save(text, "stop.ts");
  const { reason } = await refusalOf(
    save(`import "./stop"; ${HEAD}${RING} Machine.on(Trigger.emergency, A);`),
  );
  assert.match(reason, /conflicts with the one on "emergency stop" at .*stop\.ts:2/);
});
