// A spec fails, with the cause and its place, wherever the build or a device would stop the policy.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runSpec } from "../../tools/spec/index.js";
import { failuresOf, IMPORTS, save, TESTING } from "./project.js";

/** What the policy does, and the shim's reason to stop it. */
const FAULTS = [
  ["Cpu.lightSleep(40);", "no such clock"],
  ["lamp.set(101);", "duty is over 100%"],
  ["Radio.set(1, 14);", "no such radio mode or channel"],
  ["DeepSleep.request(0, -1);", "sleep time is negative"],
  ["DeepSleep.request(1 << 9);", "no such role"],
  ["for (let i = 0; i < 10000; i++) table[0] += act.value;", "out of fuel"],
  ['for (let i = 0; i < 200; i++) log("line");', "floods the host"],
  ["timer.start(0);", "floods the host"],
];
const TRAPS = [
  ['assert(act.value == 0, "too soon");', "[trap] unreachable executed (too soon)"],
  ["lamp.set(table[act.value]);", "[trap] unreachable executed (Index out of range)"],
  ["lamp.set(act.value / table[1]);", "[trap] integer divide by zero"],
];

test("a fault fails its own test with the shim's reason, and a trap names the policy's line", async () => {
  const all = [...FAULTS, ...TRAPS];
  save(
    "rash.ts",
    `${IMPORTS} const lamp = Output.named("lamp"), timer = Timer.create(), act = Setting.count("act", 0, 0, 99);`,
    "const table = [0, 0]; export function start(): void {} export function onEvent(event: Event): void {",
    ...all.map(([code], i) => `if (act.value == ${i + 1}) { ${code} }`),
    "}",
  );
  const spec = save(
    "rash.spec.ts",
    `${TESTING} import { onEvent, start } from "./rash";`,
    'beforeEach(() => { Device.install(start, onEvent); Device.boot(); }); it("is sound", () => Device.set("act", 0));',
    ...all.map((_, i) => `it("${i}", () => Device.set("act", ${i + 1}));`),
  );
  assert.deepEqual(
    await failuresOf(spec),
    all.map(
      ([, reason], i) =>
        `${i < FAULTS.length ? "rash.spec.ts" : "rash.ts"}:${i + 3}: the policy faulted: ${reason}`,
    ),
  );
});

const INSTALLS = 'it("installs", () => Device.install(start, onEvent));';

test("a policy's file must pass the build", async () => {
  const file = save(
    "float.ts",
    IMPORTS,
    "export function onEvent(): void {}",
    'export function start(): void { log("{}", 1.5 as i32); }',
  );
  const spec = save(
    "float.spec.ts",
    TESTING,
    'import { onEvent, start } from "./float";',
    INSTALLS,
  );
  await assert.rejects(runSpec(spec), { reason: /floating point/, place: { file, line: 3 } });
});

test("a policy in the spec itself must pass the build's gate", async () => {
  const code = "function start(cause: i32): void { if (cause) start(cause - 1); }";
  const file = save(
    "own.spec.ts",
    IMPORTS + TESTING,
    code,
    "function onEvent(): void {}",
    INSTALLS,
  );
  await assert.rejects(runSpec(file), { reason: /recursive/, place: { file, line: 2 } });
});

test("a spec's own tests may use what a policy may not, and may install several policies", async () => {
  save(
    "named.ts",
    IMPORTS,
    'const speed = Published.named("speed"); State.named("NAMED");',
    "export function begin(): void { speed.store(7); } export function onEvent(): void {}",
  );
  const spec = save(
    "several.spec.ts",
    `${IMPORTS} ${TESTING} import { begin, onEvent } from "./named";`,
    'import { onEvent as sensorEvent, start as sensorStart } from "catnap-esp32/assembly/policies/sensor";',
    'const lamp = Output.named("lamp"); const share = 0.5, names = new Map<string, f64>();',
    "function percent(): i32 { return (100 * share) as i32; }",
    "function arrowTests(): void {",
    '  it("arrow", () => { Device.install((): void => lamp.set(50), onEvent); Device.boot(); names.set("a", share); expect(Device.duty("lamp")).toBe(percent()); });',
    "}",
    "arrowTests();",
    'it("named", () => { Device.install(begin, onEvent); Device.boot(); expect(Published.named("speed").load()).toBe(7); });',
    'it("sensor", () => { Device.install(sensorStart, sensorEvent); Device.boot(); expect(Device.state).toBe("REPORTING"); });',
    'it("lacks it", () => { Device.install(sensorStart, sensorEvent); expect(Published.named("speed").load()).toBe(0); });',
  );
  assert.deepEqual(await failuresOf(spec), [
    'several.spec.ts:11: the policy has no value named "speed". There is none to choose from.',
  ]);
});

test("a test that installs no policy can still call the SDK", async () => {
  const spec = save(
    "bare.spec.ts",
    IMPORTS + TESTING,
    'const lamp = Output.named("lamp"), level = Setting.percent("level", 30);',
    'it("dims", () => { lamp.set(level.value); expect(Device.duty("lamp")).toBe(30); });',
  );
  assert.deepEqual(await failuresOf(spec), []);
});

test("a board file says which outputs are motors, or else their names do", async () => {
  const output = (gpio: number, motor: boolean) => ({
    kind: "output",
    gpio,
    active: "high",
    pull: "down",
    motor,
  });
  const pins = { auger: output(18, true), fan_led: output(19, false) };
  save(
    "motors/board.json",
    JSON.stringify({ format: 1, name: "b", chip: "esp32c6", policy: "pulser", pins }),
  );
  save("motors/package.json", "{}");
  const spec = save(
    "motors/motors.spec.ts",
    IMPORTS + TESTING,
    'const NAMES = ["auger", "fan_led", "left_motor", "buzzer"];',
    'const a = Output.named("auger"), b = Output.named("fan_led"), c = Output.named("left_motor"), d = Output.named("buzzer");',
    "function start(): void { a.on(); b.on(); c.on(); d.on(); } function onEvent(): void {}",
    'it("stops", () => { Device.install(start, onEvent); Device.boot(); Device.emergencyStop();',
    '  expect(NAMES.filter((name) => Device.duty(name) > 0).join()).toBe("fan_led,buzzer"); });',
  );
  assert.deepEqual(await failuresOf(spec), []);
});

test("a policy may have 16 roles, but no more of one kind than a board can", async () => {
  const declare = (type: string, count: number) =>
    Array.from(
      { length: count },
      (_, i) => `const ${type}${i} = ${type}.named("${type.toLowerCase()}${i}");`,
    ).join("");
  const rest = [
    "function start(): void {} function onEvent(): void { if (Input7.isActive) Output7.set(33); }",
    'it("runs", () => { Device.install(start, onEvent); Device.boot(); Device.press("input7"); expect(Device.duty("output7")).toBe(33); });',
  ];
  const full = save(
    "full.spec.ts",
    IMPORTS + TESTING,
    declare("Input", 8),
    declare("Output", 8),
    ...rest,
  );
  assert.deepEqual(await failuresOf(full), []);
  const over = save(
    "over.spec.ts",
    IMPORTS + TESTING,
    declare("Input", 9),
    'const Output7 = Output.named("output7");',
    ...rest,
  );
  await assert.rejects(runSpec(over), {
    reason: /"input8" is one input too many/,
    place: { file: over, line: 2 },
  });
});
