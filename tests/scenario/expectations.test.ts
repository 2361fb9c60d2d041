import assert from "node:assert/strict";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { loadBoard } from "../../tools/board/load.js";
import { Expectations } from "../../tools/scenario/expectations.js";
import { parseSteps } from "../../tools/scenario/parse.js";
import { SignalTable } from "../../tools/scenario/signal-table.js";

const table = new SignalTable(loadBoard("xiao-c6-pulser"));

/** Judges one expectation against changes of `motor_a`, in ms. Returns its failures. */
function judge(line, changes) {
  const failures = [];
  const expectations = new Expectations(table, [], (_, atUs, seen) =>
    failures.push(`${atUs / 1000}: ${seen}`),
  );
  const [step] = parseSteps([line], "s");
  const feed = (some) =>
    some.forEach(([ms, value]) => expectations.change(ms * 1000, "motor_a", value));
  feed([[0, 0], ...changes.filter(([ms]) => ms * 1000 <= step.atUs)]);
  expectations.expect(step, step.command);
  feed(changes.filter(([ms]) => ms * 1000 > step.atUs));
  expectations.end(100e6);
  return failures;
}
const pulses = (...rises) =>
  rises.flatMap((ms) => [
    [ms, 65],
    [ms + 100, 0],
  ]);

test("a value must hold from the step's time up to the end", () => {
  const line = "1s expect motor_a 0 until 2s";
  assert.deepEqual(judge(line, pulses(900, 2000)), []);
  assert.deepEqual(judge(line, pulses(901)), ["1000: motor_a was 65"]);
  assert.deepEqual(judge(line, pulses(1999.999)), ["1999.999: motor_a became 65"]);
  assert.deepEqual(
    judge(line, [
      [1500, "float"],
      [1500, 0],
    ]),
    ["1500: motor_a became float"],
  );
});

test("blinks allows 3 ms each way, and no more", () => {
  const line = "1s expect motor_a blinks 1s until 5s";
  assert.deepEqual(judge(line, pulses(1500, 2503, 3500, 4500)), []);
  assert.deepEqual(judge(line, pulses(1500, 2503.1, 3503, 4503)), [
    "2503: motor_a had not risen from 0 since 1.5s",
  ]);
  assert.deepEqual(judge(line, pulses(1500, 2496.9, 3497, 4497)), [
    "2496.9: motor_a rose again after only 996.9ms",
  ]);
});

test("blinks must start in time and last to the end", () => {
  const line = "1s expect motor_a blinks 1s until 5s";
  assert.deepEqual(judge(line, pulses(1000, 2000, 3000, 4000)), []);
  assert.equal(judge(line, pulses(2004, 3004, 4004)).length, 1);
  assert.equal(judge(line, pulses(1990, 2990, 3990)).length, 1);
  assert.equal(judge(line, []).length, 1);
  assert.equal(
    judge(
      line,
      [1500, 2500, 3500, 4500].map((ms, i) => [ms, 50 + i]),
    ).length,
    1,
  );
});

test("blinks over less than a period can still fail", () => {
  const line = "3s expect motor_a blinks 1s until 3.2s";
  assert.deepEqual(judge(line, pulses(1500, 2500)), []);
  assert.equal(judge(line, pulses(1500)).length, 1);
  assert.equal(judge(line, []).length, 1);
});

const VALUES = [
  ["light", "10%", ["#1a1a1a", "#001800", "#1b0000"], ["#171717", "#00001c"]],
  ["light", "green", ["#000100", "#00ff00"], ["#01ff00", "#000000"]],
  ["light", "off", ["#000000"], ["#000001"]],
  ["motor_a", "65", [65, 64.9], [64, "float"]],
  ["motor_a", "0", [0], [0.1, "float"]],
  ["motor_a", "float", ["float"], [0]],
  ["state", "wait_release", ["WAIT_RELEASE"], ["SLEEP"]],
  ["boots", "2", [2], [1]],
] as const;

for (const [signal, text, held, broken] of VALUES) {
  test(`${signal} ${text}`, () => {
    assert.deepEqual([...held, ...broken].filter(table.matcher(signal, text)), held);
  });
}
