import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { boardFile, loadBoard } from "../../tools/board/load.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import { build, simulate } from "../../tools/index.js";
import { SignalTable } from "../../tools/scenario/signal-table.js";
import { Simulation } from "../../tools/scenario/simulation.js";
import { scratchFolder } from "../scratch.js";

const pulser = (steps, options?) => simulate({ text: `board xiao-c6-pulser\n${steps}` }, options);
const keyboard = (steps, options?) =>
  simulate({ text: `board leaf-s3-keyboard\npolicy keyboard-eco\n${steps}` }, options);

const folder = scratchFolder();

test("a failure has its line, what was seen, and what led up to it", async () => {
  const { passed, failures } = await pulser(
    "10s press button\n11s expect motor_a blinks 1s until 20s",
  );
  assert.equal(passed, false);
  assert.equal(failures.length, 1);
  assert.equal(failures[0].line, 3);
  assert.match(failures[0].seen, /motor_a had not risen from 0 since 14\.\d+s/);
  assert.match(failures[0].history.join("\n"), /10s > press button[^]*state COUNTDOWN/);
});

test("a scenario lasts until `end`, or until every step is over", async () => {
  assert.equal((await pulser("1s tap button for 3s\n2s end")).duration_ms, 2000);
  assert.equal((await pulser("1s tap button for 3s\n2s battery 4V")).duration_ms, 4000);
  assert.equal((await pulser("1s expect chip on until 5s\n2s tap button")).duration_ms, 5000);
  assert.equal((await pulser("0s end")).duration_ms, 0);
  assert.ok((await keyboard("1s scroll 100")).duration_ms > 2000);
});

test("steps at one time happen in the order of their lines", async () => {
  const result = await pulser(
    "1s expect chip on until 2s\n2s expect chip on\n2s power off\n2s expect chip off",
  );
  assert.deepEqual(result.failures, []);
});

test("the trace opens with every signal at 0, and then has only changes, in order", async () => {
  const changes = [];
  await pulser("1s emergency\n9s tap button\n12s end", {
    onChange: (change) => changes.push(change),
  });
  const signals = [...new SignalTable(loadBoard("xiao-c6-pulser")).signals.keys()];
  assert.deepEqual(
    changes.filter(({ t }) => t === 0).map(({ signal }) => signal),
    signals,
  );
  const values = new Map();
  changes.forEach(({ t, signal, value }, i) => {
    assert.ok(
      value !== undefined &&
        value !== values.get(signal) &&
        t >= (changes[i - 1]?.t ?? 0) &&
        t <= 12000,
    );
    values.set(signal, value);
  });
  assert.equal(values.get("boots"), 2);
});

test("typing is four presses a second, and goes round a held key", async () => {
  const result = await keyboard(
    "1s press finger.0.0\n2s type for 30s\n33s expect tower.presses 121\n+0s expect tower.keys finger.0.0",
  );
  assert.deepEqual(result.failures, []);
});

test("`expect log` looks at the lines since the latest action", async () => {
  const { failures } = await pulser(
    "5s emergency\n9s expect log Deep Sleep\n+0s battery 4V\n+0s expect no log deep sleep\n+0s expect log deep sleep",
  );
  assert.deepEqual(
    failures.map(({ line }) => line),
    [6],
  );
});

test("a refused push is reported, and fails nothing", async () => {
  writeFileSync(join(folder, "bad.wasm"), "\0asm\x01\0\0\0");
  const result = await pulser(`1s push ${join(folder, "bad.wasm")}\n2s power off\n3s push pulser`);
  assert.equal(result.passed, true);
  assert.equal(result.refusals.length, 2);
});

test("paths in a scenario start from its folder, and options outrank its headers", async () => {
  mkdirSync(join(folder, "My boards"));
  copyFileSync(boardFile("leaf-s3-keyboard"), join(folder, "My boards", "mine.json"));
  writeFileSync(join(folder, "eco.catnap"), (await build("keyboard-eco")).bytes);
  const file = join(folder, "a.scenario");
  writeFileSync(
    file,
    "board My boards\\mine.json\npolicy eco.catnap\n0s set idle 9s\n3s expect state IDLE",
  );
  assert.equal((await simulate(file)).policy, "keyboard-eco");
  const result = await simulate(file, { policy: "keyboard", settings: { idle: "2s" } });
  assert.deepEqual([result.policy, result.passed], ["keyboard", true]);
});

test("`type` presses the same keys in every version", async () => {
  const keys = [];
  const onChange = ({ signal, value }) => signal === "tower.keys" && keys.push(value);
  await keyboard("1s type for 1s\n3s end", { onChange });
  assert.deepEqual(
    keys.filter((key) => key !== "none"),
    ["finger.0.0", "finger.2.3", "finger.1.1", "finger.0.5"],
  );
});

test("a restored simulation repeats itself, planned actions and taps included", async () => {
  const seen = [];
  const simulation = new Simulation({
    board: loadBoard("leaf-s3-keyboard"),
    policy: await build("keyboard-eco"),
    firmware: await loadFirmware("esp32s3"),
    observers: [{ change: (...change) => seen.push(change.join(" ")) }],
  });
  simulation.schedule(1e6, { kind: "type", forUs: 1e6 });
  simulation.schedule(3e6, { kind: "tap", input: "thumb.0.0" });
  simulation.runUntil(1.02e6);
  const snapshot = simulation.snapshot();
  const [first, second] = [1, 2].map(() => {
    simulation.restore(snapshot);
    seen.length = 0;
    simulation.runUntil(4e6);
    return [...seen];
  });
  assert.deepEqual(second, first);
  assert.equal(simulation.signals["tower.presses"], 5);
});

function pulserBoardWith(find, replacement) {
  const board = join(folder, "changed.json");
  writeFileSync(
    board,
    readFileSync(boardFile("xiao-c6-pulser"), "utf8").replace(find, replacement),
  );
  return { board };
}
const measured = (state) =>
  pulserBoardWith('"loads"', `"measured": { "${state}": { "ma": 1 } }, $&`);

test("an output that comes on with no current in the board file is named", async () => {
  const board = pulserBoardWith(/"(motor_b|status_led)": { "ma".*/g, "");
  assert.deepEqual((await pulser("2s end", board)).loads_without_current, ["motor_b"]);
});

test("a keyboard may have one matrix of 5 by 14", async () => {
  const board = join(folder, "wide.json");
  const shape = JSON.parse(readFileSync(boardFile("leaf-s3-keyboard"), "utf8"));
  const { led0, led1, led_supply } = shape.pins;
  const columns = Array.from({ length: 14 }, (_, i) => i + 1);
  const finger = { kind: "matrix", rows: [38, 39, 40, 41, 42], columns, wake: true };
  writeFileSync(
    board,
    JSON.stringify({ ...shape, pins: { finger, led0, led1, led_supply }, currents: {} }),
  );
  const steps = "5s press finger.4.13\n+50ms expect tower.keys finger.4.13";
  assert.deepEqual((await keyboard(steps, { board })).failures, []);
});

test("a board may hold a current for another policy's state", async () => {
  assert.ok((await pulser("1s end", measured("drowsy"))).passed);
});

const REFUSED: [() => Promise<unknown>, RegExp][] = [
  [() => pulser("1s tap buton"), /^scenario:2: .*no input "buton". Did you mean "button"/],
  [() => keyboard("1s tap finger.4.0"), /:3: .*from finger.0.0 to finger.3.5/],
  [() => pulser("1s type for 1s"), /:2: .*needs the matrix "finger"/],
  [() => pulser("1s scroll 1"), /:2: .*needs the matrix or wheel "wheel"/],
  [() => pulser("1s mouse 1 1"), /:2: .*"stick_x"/],
  [() => pulser("1s expect led0 off"), /:2: .*no signal "led0"/],
  [() => pulser("1s expect chip asleep"), /:2: chip is never "asleep"/],
  [() => pulser("1s expect light gren"), /:2: .*Did you mean "green"/],
  [() => keyboard("1s expect state ACTIV"), /:3: .*Did you mean "ACTIVE"/],
  [() => pulser("1s expect state blinks 1s until 5s"), /:2: only outputs and pixels blink/],
  [() => keyboard("1s set idel 1m"), /:3: .*Did you mean "idle"/],
  [() => keyboard("1s set idle 25h"), /:3: .*idle ranges from 1s to 24h/],
  [() => keyboard("1s push keybord"), /:3: .*Did you mean "keyboard"/],
  [() => keyboard("1s push none.wasm"), /:3: .*no such file/],
  [() => pulser("1s expect chip on until 1m\n2s end"), /:2: this lasts until 1m, but line 3 ends/],
  [() => pulser("1s expect chip on for 1s\n".repeat(1001)), /:1002: at most 1000 expectations/],
  [
    () => pulser("1s end", pulserBoardWith('"pulser"', '"plser"')),
    /changed.json:7: .*Did you mean "pulser"/,
  ],
  [() => pulser("1s end", measured("deep_sleep")), /changed.json:\d+: .*Did you mean "deep-sleep"/],
  [() => pulser(""), /no steps/],
  [() => pulser("policy plser\n1s end"), /:2: .*Did you mean "pulser"/],
  [
    () => keyboard("1s end", { policy: "pulser" }),
    /pulser needs the .* which leaf-s3-keyboard does not have/,
  ],
  [() => simulate({ text: "1s end" }), /:1: no board is named/],
  [
    () => simulate({ text: "\nboard xiao-c6-pulsar\n1s end" }),
    /:2: .*Did you mean "xiao-c6-pulser"/,
  ],
  [() => pulser("\n".repeat(5_000_001)), /over the limit of 5000000 lines/],
];

for (const [run, message] of REFUSED) {
  test(`refuses with ${message}`, () => assert.rejects(run, { name: "InputError", message }));
}
