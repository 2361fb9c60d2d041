import assert from "node:assert/strict";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { loadBoard } from "../../tools/board/load.js";
import { BUSY, toTimes } from "../../tools/report/page/data.js";
import { Recorder } from "../../tools/report/recorder.js";
import { Timeline } from "../../tools/scenario/timeline.js";
import { SignalTable } from "../../tools/scenario/signal-table.js";

const kinds = new SignalTable(loadBoard("xiao-c6-pulser")).signals;
const texts = (timeline) => timeline.entries().map(({ text }) => text);

function pulse(observer, signal, fromMs, periodMs, count, level = 65, onMs = 100) {
  for (let ms = fromMs; count-- > 0; ms += periodMs) {
    observer.change(ms * 1000, signal, level);
    observer.change((ms + onMs) * 1000, signal, 0);
  }
}

test("a pulse train is one line, and a change of pace starts another", () => {
  const timeline = new Timeline(kinds);
  pulse(timeline, "status_led", 1000, 200, 300);
  pulse(timeline, "status_led", 65_000, 5000, 1000);
  assert.deepEqual(texts(timeline), [
    "status_led pulses 65% for 100ms every 200ms, 300 times until 1m0.9s",
    "status_led pulses 65% for 100ms every 5s, 1000 times until 1h24m20.1s",
  ]);
});

test("so does a change of strength or of length, and a ramp is no train", () => {
  const timeline = new Timeline(kinds);
  pulse(timeline, "motor_a", 1000, 1000, 10);
  pulse(timeline, "motor_a", 11_000, 1000, 10, 30);
  pulse(timeline, "motor_a", 21_000, 1000, 10, 30, 400);
  for (let duty = 1; duty <= 50; duty++) timeline.change(60e6 + duty * 1e4, "motor_a", duty);
  assert.deepEqual(texts(timeline), [
    "motor_a pulses 65% for 100ms every 1s, 10 times until 10.1s",
    "motor_a pulses 30% for 100ms every 1s, 11 times until 21.4s",
    "motor_a pulses 30% for 400ms every 1s, 9 times until 30.4s",
    "motor_a changes 50 times, to 50% at 1m0.5s",
  ]);
});

test("a burst of taps is one line, and what changes together shares one", () => {
  const timeline = new Timeline(kinds);
  for (let second = 1; second <= 50; second++)
    timeline.action(second * 1e6, { kind: "tap", input: "button" });
  timeline.change(60e6, "state", "SLEEP");
  timeline.change(60e6 + 40, "chip", "deep-sleep");
  assert.deepEqual(texts(timeline), [
    "tap button, and 49 more like it until 50s",
    "state SLEEP, chip deep-sleep",
  ]);
});

test("a very long timeline keeps its start and its end, and says what is missing", () => {
  const timeline = new Timeline(kinds);
  for (let i = 1; i <= 10_000; i++) timeline.action(i * 10e6, { kind: "scroll", detents: i });
  const lines = texts(timeline);
  assert.ok(lines.length < 700);
  assert.deepEqual([lines[0], lines.at(-1)], ["scroll 1", "scroll 10000"]);
  assert.ok(lines.some((line) => line.includes(`${10_001 - lines.length} lines are left out`)));
});

test("the page keeps a bounded number of changes, and marks where it thinned them", () => {
  const recorder = new Recorder(kinds);
  pulse(recorder, "motor_a", 1000, 200, 100_000);
  pulse(recorder, "motor_a", 1e8, 200, 1);
  const lane = recorder
    .data(2e11, { startUs: [0], ma: [1] }, [])
    .lanes.find(({ name }) => name === "motor_a");
  assert.deepEqual(
    lane.picks.map((pick) => lane.values[pick]),
    [BUSY, "0", BUSY, "0"],
  );
  assert.deepEqual(toTimes(lane.gaps), [1e6, 20_000_900e3, 1e11, 1e11 + 1e5]);
});
