// Random statecharts, as built, do what a plain interpreter of the manual's rules does.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Cell, EventKind } from "../../tools/abi/constants.js";
import { IMPORTS } from "../../tools/abi/imports.js";
import { loadPolicy } from "../../tools/build/index.js";
import { save } from "./authoring.js";

const CHARTS = Number(process.env.CHARTS ?? 6);
const [LEAVES, PARENTS, INPUTS] = [16, 5, 4];
const ROOT = LEAVES + PARENTS;
const EDGES = ["deactivated", "activated", "changed"];

interface Transition {
  from: number;
  input: number;
  edge: number;
  isGuarded: boolean;
  /** With none, the state stays. */
  to?: number;
}

/** States 0 to 15 have no children. A parent's own parent has a higher number. */
function randomChart(seed: number) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 4000 });
  const below = (count: number) => numbers.pop()! % count;
  const parentOf = Array.from({ length: ROOT }, (_, state) => {
    if (state < PARENTS) return LEAVES + state;
    const first = Math.max(state + 1, LEAVES);
    return first + below(ROOT + 1 - first);
  });
  // The first input steps through every state, so that each has a way in and out.
  const transitions: Transition[] = Array.from({ length: LEAVES }, (_, from) => {
    return { from, input: 0, edge: 1, isGuarded: false, to: (from + 1) % LEAVES };
  });
  for (let i = 0; i < 50; i++) {
    const key = {
      from: below(ROOT + 1),
      input: 1 + below(INPUTS - 1),
      edge: below(3),
      isGuarded: !below(3),
    };
    const isTaken = transitions.some(
      (other) => JSON.stringify({ ...other, to: undefined }) === JSON.stringify(key),
    );
    if (!isTaken) transitions.push({ ...key, to: below(4) ? below(ROOT) : undefined });
  }
  const hasActions = Array.from({ length: ROOT }, () => below(3) > 0);
  const events = Array.from({ length: 600 }, () => [below(INPUTS), below(2), below(2)]);
  return { parentOf, transitions, hasActions, events };
}

type Chart = ReturnType<typeof randomChart>;

/** Parents are declared first, from the highest number down. */
const ORDER = [...Array.from({ length: PARENTS }, (_, i) => ROOT - 1 - i), ...Array(LEAVES).keys()];

function sourceOf({ parentOf, transitions, hasActions }: Chart): string {
  const states = ORDER.map(
    (s) =>
      `const S${s} = State.${s < LEAVES ? "named" : "parent"}("S${s}", S${parentOf[s]});` +
      (hasActions[s]
        ? `S${s}.onEnter(() => note(${100 + s})).onExit(() => note(${200 + s}));`
        : ""),
  );
  const lines = transitions.map(({ from, input, edge, isGuarded, to }, i) => {
    const action = to === undefined || i % 2 ? [`() => note(${300 + i})`] : [];
    const rest = [...(to === undefined ? [] : [`S${to}`]), ...action].join();
    return `S${from}.on(in${input}.${EDGES[edge]}${isGuarded ? ".when(holds)" : ""}, ${rest});`;
  });
  return `import { Input, Kept, Machine as S${ROOT}, State, Usb } from "catnap-esp32/assembly";
    ${Array.from({ length: INPUTS }, (_, i) => `const in${i} = Input.named("in${i}");`).join("")}
    const out = Kept.slot(0);
    function note(n: i32): void { out.value = n; }
    function holds(): bool { return Usb.hasHost; }
    ${[...states, ...lines].join("\n")}`;
}

function interpret({ parentOf, transitions, hasActions, events }: Chart): number[] {
  const notes: number[] = [];
  const pathOf = (state: number): number[] =>
    state === ROOT ? [] : [state, ...pathOf(parentOf[state])];
  const leafOf = (state: number): number =>
    state < LEAVES ? state : leafOf(ORDER.find((child) => parentOf[child] === state)!);
  const run = (states: number[], base: number) =>
    notes.push(...states.filter((state) => hasActions[state]).map((state) => base + state));
  let current = 0;
  notes.push(current);
  run(pathOf(current).reverse(), 100);
  for (const [input, level, holds] of events) {
    const rank = ({ edge, isGuarded }: Transition) => (edge < 2 ? 2 : 0) + Number(isGuarded);
    const [taken] = [...pathOf(current), ROOT].flatMap((state) =>
      transitions
        .filter((each) => each.from === state && each.input === input)
        .filter(({ edge, isGuarded }) => (edge === 2 || edge === level) && (holds || !isGuarded))
        .sort((a, b) => rank(b) - rank(a)),
    );
    if (!taken) continue;
    const [index, to] = [transitions.indexOf(taken), taken.to];
    const kept = pathOf(current).filter(
      (state) => to === undefined || pathOf(to).slice(1).includes(state),
    );
    run(
      pathOf(current).filter((state) => !kept.includes(state)),
      200,
    );
    if (to === undefined || index % 2) notes.push(300 + index);
    if (to === undefined) continue;
    notes.push((current = leafOf(to)));
    run(
      pathOf(current)
        .filter((state) => !kept.includes(state))
        .reverse(),
      100,
    );
  }
  return notes;
}

for (let seed = 1; seed <= CHARTS; seed++) {
  test(`random statechart ${seed} leaves, acts and enters as the rules say`, async () => {
    const chart = randomChart(seed);
    const image = await loadPolicy(save(sourceOf(chart)));
    const notes: number[] = [];
    let holds = 0;
    const catnap = {
      ...Object.fromEntries(IMPORTS.map(({ name }) => [name, () => assert.fail(name)])),
      cell_store: (cell: number, state: number) => cell === Cell.State && notes.push(state),
      kept_store: (_: number, note: number) => notes.push(note),
      usb_host: () => holds,
    };
    const instance = new WebAssembly.Instance(new WebAssembly.Module(image.module), { catnap });
    const { start, onEvent } = instance.exports as Record<string, (argument: number) => void>;
    start(0);
    for (const [input, level, guard] of chart.events) {
      holds = guard;
      onEvent(EventKind.Input | (input << 8) | (level << 16));
    }
    assert.ok(notes.length > 300);
    assert.deepEqual(notes, interpret(chart));
    // The S3's default stack holds this depth.
    assert.ok(image.nativeDepth <= 512, `${image.nativeDepth}`);
  });
}
