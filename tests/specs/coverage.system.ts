// Coverage is that of the policy as the specs drove it.
import assert from "node:assert/strict";
import { basename } from "node:path";
import { test } from "node:test";
import { Coverage } from "../../tools/spec/coverage.js";
import { formatCoverage, formatLcov } from "../../tools/spec/coverage-report.js";
import { failuresOf, IMPORTS, save, TESTING } from "./project.js";

async function coverageOf(...specs: string[]) {
  const coverage = new Coverage();
  for (const spec of specs) assert.deepEqual(await failuresOf(spec, { coverage }), []);
  return coverage;
}

function missedIn({ files }: Coverage, file: string, kind: string) {
  const missed = [...files.get(file)!.values()].filter((p) => p.kind === kind && !p.isReached);
  return [...new Set(missed.map(({ line }) => line))].sort((a, b) => a - b);
}

/** The lines that end in a comment with this word. */
function marked(lines: string[], word: string) {
  return lines.flatMap((line, i) => (line.split("// ")[1]?.includes(word) ? i + 1 : []));
}

/** The spec sets `act` to 1 and 2. Each comment says what that leaves out. */
const FORMS = `${IMPORTS}
const lamp = Output.named("lamp"), act = Setting.count("act", 0, 0, 9), top = true ? 1 : 2;
class Box {
  size: i32 = 3;
  get double(): i32 { return 2 * this.size; }
  unused(): void { this.size = 0; } // line
}
const box: Box = { size: 4 };
function neverCalled<T>(value: T): T {
  return value; // line
}
function empty(): void {} // line
@inline function twice(n: i32): i32 { return 2 * n }
function sizeOf(a: Box | null, b: Box | null): i32 {
  if (a && b && b.size) return a.double + b.size;
  if (!a || !b) return 0; // branch
  return a.size; // line
}
function sum(n: i32): i32 {
  let total = 0
  for (let i = 0; i < n; i++) total += i /* ; */ ;
  while (total > 50)
    total--; // line
  do total++; while (total < 2);
  return total || 7; // branch
}
export function start(): void {
  lamp
    .set(top);
}
export function onEvent(event: Event): void {
  const n = act.value;
  if (n == 1) if (top == 1) lamp.set(10); else lamp.off(); // line branch
  else if (n == 2) lamp.set(sum(n + 1) + sizeOf(box, box) + sizeOf(null, box) + twice(1)); // branch
  switch (n) {
    case 0:
    case 1: break;
    case 5: // branch
      lamp.off(); // line
      break; // line
    default: log("other");
  }
  log("{}", n > 5
    ? 1 // branch
    : n == 1 ? 2 : 3);
  const isBig = n > 5 &&
    n < 8; // branch
  isBig ? lamp.off() : log("small"); // branch
}`.split("\n");

test("every form of statement and branch is counted, over all the specs, and does what it did", async () => {
  const policy = save("forms.ts", ...FORMS);
  const specs = [10, 18].map((duty, i) =>
    save(
      `forms${i}.spec.ts`,
      `${TESTING} it("acts", () => { Device.load("./forms.ts"); Device.boot();`,
      `Device.set("act", ${i + 1}); expect(Device.duty("lamp")).toBe(${duty}); });`,
    ),
  );
  const coverage = await coverageOf(...specs);
  assert.deepEqual([...coverage.files.keys()], [policy]);
  for (const kind of ["line", "branch"])
    assert.deepEqual(missedIn(coverage, policy, kind), marked(FORMS, kind), kind);
  assert.match(formatCoverage(coverage), /lines not run: 6, 10, 12, 17, 23, 33, 39-40\n/);
  assert.match(formatLcov(coverage), /^SF:.*forms\.ts\n[^]*\nDA:5,1\nDA:6,0\n[^]*end_of_record\n$/);
});

test("a part counts whether a spec's own policy calls it or a test does", async () => {
  const part = save(
    "part.ts",
    "export function byPolicy(): i32 { return 20; }",
    "export function byTest(): i32 { return 30; }",
    "export function byNothing(): i32 { return 40; }",
  );
  save("helper.ts", "export function check(n: i32): void { expect(n).toBe(30); }");
  const coverage = await coverageOf(
    save(
      "part.spec.ts",
      `${IMPORTS} ${TESTING} import { byPolicy, byTest } from "./part"; import { check } from "./helper";`,
      'const lamp = Output.named("lamp"); function start(): void { lamp.set(byPolicy()); } function onEvent(): void {}',
      'it("runs", () => { Device.install(start, onEvent); Device.boot(); expect(Device.duty("lamp")).toBe(20); check(byTest()); });',
    ),
  );
  assert.deepEqual(
    [...coverage.files.keys()].map((path) => basename(path)),
    ["part.ts"],
  );
  assert.deepEqual(missedIn(coverage, part, "line"), [3]);
});

test("a long run is counted to its end, and its trap is explained", async () => {
  const policy = save(
    "long.ts",
    `${IMPORTS} const timer = Timer.create(), act = Setting.count("act", 0, 0, 9); let ticks = 0;`,
    "export function start(): void { timer.start(100); } export function onEvent(): void {",
    "  for (let i = 0; i < 20; i++) ticks += act.value;",
    "  timer.start(100);",
    "  if (++ticks == 60000)",
    '    assert(ticks < 0, "late");',
    "}",
  );
  const spec = save(
    "long.spec.ts",
    `${TESTING} it("waits", () => { Device.load("./long.ts"); Device.boot(); Device.waitDays(1); });`,
  );
  const coverage = new Coverage();
  assert.deepEqual(await failuresOf(spec, { coverage }), [
    "long.ts:6: the policy faulted: [trap] unreachable executed (late)",
  ]);
  assert.deepEqual(missedIn(coverage, policy, "line"), []);
});

test("what follows a fault is not counted, and a loop without end does not hang the count", async () => {
  const policy = save(
    "faulty.ts",
    `${IMPORTS} const lamp = Output.named("lamp"), act = Setting.count("act", 0, 0, 9); let spins = 0;`,
    "export function start(): void {} export function onEvent(): void { const n = act.value;",
    "  while (n == 1) spins++;",
    "  lamp.set(101);",
    "  spins = 0;",
    "}",
  );
  const faults = [1, 2].map(
    (n) =>
      `itThrows("${n}", () => { Device.load("./faulty.ts"); Device.boot(); Device.set("act", ${n}); });`,
  );
  const coverage = await coverageOf(save("faulty.spec.ts", TESTING, ...faults));
  assert.deepEqual(missedIn(coverage, policy, "line"), [3, 5]);
});
