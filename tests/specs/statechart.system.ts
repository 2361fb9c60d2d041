// Specs of a policy that is a statechart, and so exports no `start` or `onEvent`.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { Coverage } from "../../tools/spec/coverage.js";
import { formatCoverage } from "../../tools/spec/coverage-report.js";
import { failuresOf, IMPORTS, save, TESTING } from "./project.js";

const CHART = `${IMPORTS} import { Button, Cause, Machine, Start } from "catnap-esp32/assembly";`;
const STATES = `const ON = State.parent("ON"), LOW = State.named("LOW", ON), HIGH = State.named("HIGH", ON), OFF = State.named("OFF");`;
const shipped = (name: string, as: string) =>
  `import { onEvent as ${as}Event, start as ${as}Start } from "catnap-esp32/assembly/policies/${name}";`;

const fan = save(
  "fan.ts",
  `${CHART} ${STATES}`,
  'const fan = Output.named("fan"), hold = Setting.timeout("hold", 2000), button = Button.named("button", hold);',
  "LOW.onEnter(() => fan.set(30))",
  "  .on(button.tapped.when(() => hold.value > 1000), HIGH)",
  "  .on(button.held, OFF)",
  "  .after(5000, OFF);",
  "HIGH.onEnter(speedUp).on(button.tapped, LOW);",
  "OFF.onEnter(() => fan.off()).on(button.tapped, ON);",
  "function speedUp(): void {",
  '  assert(hold.value < 9000, "too slow");',
  "}",
);
const tapsFan = (name: string, code: string) =>
  `it("${name}", () => { Device.load("./fan.ts"); Device.boot(); ${code}; Device.tap("button"); Device.wait(100); });`;

test("coverage names the transitions that no spec took, each at its own line", async () => {
  const coverage = new Coverage();
  for (const code of ["Device.wait(100)", "Device.wait(6000)"]) {
    const spec = save("fan.spec.ts", TESTING, tapsFan("taps", code));
    assert.deepEqual(await failuresOf(spec, { coverage }), []);
  }
  const report = formatCoverage(coverage);
  assert.match(report, /fan\.ts +4\/4 100% +- +3\/5 +60%\n/);
  assert.deepEqual(report.match(/transition not taken.*/g), [
    "transition not taken: 5 (LOW: button held)",
    "transition not taken: 7 (HIGH: button tapped)",
  ]);
});

test("a trap in an action has its line and message", async () => {
  const spec = save("trap.spec.ts", TESTING, tapsFan("traps", 'Device.set("hold", 9000)'));
  assert.deepEqual(await failuresOf(spec), [
    "fan.ts:10: the policy faulted: [trap] unreachable executed (too slow)",
  ]);
});

test("a spec may declare a statechart, and ask which states are current", async () => {
  const spec = save(
    "inline.spec.ts",
    `${CHART} ${TESTING} ${shipped("pulser", "pulser")} ${STATES}`,
    "LOW.after(10, HIGH); HIGH.after(10, OFF); OFF.final();",
    "const current = (): string => [Machine, ON, LOW, HIGH, OFF].map<i32>((state) => +state.isCurrent).join('');",
    'it("steps", () => { Device.load(); Device.boot(); expect(current()).toBe("11100");',
    '  Device.wait(10); expect(current()).toBe("11010"); Device.wait(10); expect(current()).toBe("10001"); });',
    'it("pulses", () => { Device.install(pulserStart, pulserEvent); Device.boot(); expect(LOW.isCurrent).toBe(false); });',
    'it("enters", () => { Device.load(); Device.boot(); OFF.enter(); });',
  );
  assert.deepEqual(await failuresOf(spec), [
    "inline.spec.ts:7: only the policy can call machine_enter",
  ]);
});

test("a spec may import the entry points of several statecharts, and each runs alone", async () => {
  const names = ["pulser", "keyboard", "keyboard-eco", "sensor", "tower"];
  const states = { p0: "STARTING", p1: "ACTIVE", p2: "ACTIVE", p3: "REPORTING", fan: "LOW" };
  const spec = save(
    "all.spec.ts",
    `${IMPORTS} ${TESTING} import { onEvent as fanEvent, start as fanStart } from "./fan";`,
    ...names.map((name, i) => shipped(name, `p${i}`)),
    'it("needs none", () => { Published.scanMs.store(5); expect(Published.scanMs.load()).toBe(5); });',
    ...Object.entries(states).map(
      ([as, state]) =>
        `it("${as}", () => { Device.install(${as}Start, ${as}Event); Device.boot(); expect(Device.state).toBe("${state}"); });`,
    ),
    'function start(): void { log("own"); } function onEvent(): void {}',
    'it("own", () => { Device.install(start, onEvent); Device.boot(); Device.waitDays(1); expect(Device.events).toBe(0); });',
  );
  const files = new Set<string>();
  assert.deepEqual(await failuresOf(spec, { onFile: (path) => files.add(path) }), []);
  assert.ok(files.has(fan));
});

test("a policy may extend a shipped statechart through its entry points, but not a file of its own", async () => {
  save(
    "extended.ts",
    `${CHART} ${shipped("keyboard", "base")}`,
    'export function start(cause: Cause): void { baseStart(); log("extended"); }',
    "export function onEvent(event: Event): void { baseEvent(event); }",
  );
  const spec = save(
    "extended.spec.ts",
    `${TESTING} it("runs", () => { Device.load("./extended.ts"); Device.boot(); Device.waitDays(1);`,
    'expect(Device.log.includes("extended")).toBe(true); expect(Device.state).toBe("DROWSY"); });',
  );
  assert.deepEqual(await failuresOf(spec, { coverage: new Coverage() }), []);
  const wrong = save("wrong.ts", 'export { onEvent, start } from "./fan";');
  await assert.rejects(loadPolicy(wrong), /no exported member 'onEvent'/);
});

test("a test that names no policy can call a function of a statechart's file", async () => {
  save(
    "blinker.ts",
    `${CHART} const lamp = Output.named("lamp"); export function dim(): void { lamp.set(30); }`,
    'State.named("BLINKING").onEnter(() => lamp.off()).every(100, () => lamp.on());',
  );
  const spec = save(
    "blinker.spec.ts",
    `${TESTING} import { dim } from "./blinker";`,
    'it("dims", () => { dim(); expect(Device.duty("lamp")).toBe(30); });',
  );
  assert.deepEqual(await failuresOf(spec), []);
});
