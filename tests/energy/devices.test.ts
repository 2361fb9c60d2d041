/** What the shipped devices draw, as modelled. Each expected figure is worked out by hand. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { boardFile } from "../../tools/board/load.js";
import { simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";
import { near, sum } from "./near.js";

const PULSER = "board xiao-c6-pulser\n";
const KEYBOARD = "board leaf-s3-keyboard\n";

async function run(text: string, options = {}) {
  const result = await simulate({ text }, options);
  assert.deepEqual(result.failures, []);
  return result;
}

function stateMa(result, state: string) {
  const { mah, ms } = result.by_state.find(({ name }) => name === state);
  return (mah * 3.6e6) / ms;
}

/** The pulser's board file, with currents that its user has measured. */
function measuredBoard(measured: Record<string, number>) {
  const board = JSON.parse(readFileSync(boardFile("xiao-c6-pulser"), "utf8"));
  const entries = Object.entries(measured).map(([state, ma]) => [state, { ma, source: "A meter" }]);
  board.currents.measured = Object.fromEntries(entries);
  const file = join(scratchFolder(), "board.json");
  writeFileSync(file, JSON.stringify(board));
  return file;
}

test("640 mAh at a measured 1 mA is 26 days", async () => {
  const board = measuredBoard({ "deep-sleep": 1 });
  const result = await run("1s emergency\n26d end", { board });
  near(result.average_ma, 1);
  assert.equal(Math.floor(result.battery_days), 26);
});

test("20 minutes at a measured 45 mA is 15 mAh, so 42 sessions", async () => {
  const result = await run("21m end", { board: measuredBoard({ SESSION: 45 }) });
  const { mah, measured } = result.by_state.find(({ name }) => name === "SESSION");
  assert.equal(measured, true);
  near(mah, 15);
  assert.equal(Math.floor(result.battery_mah / result.charge_mah), 42);
  assert.ok(result.by_state.every((state) => state.measured === (state.name === "SESSION")));
});

test("a session draws 30 to 50 mA, and light-sleeps between pulses", async () => {
  const result = await run(`${PULSER}21m end`);
  // Half of the time: a 90 mA motor at 65%, and an idle CPU. The other half: light sleep.
  near(stateMa(result, "SESSION"), (90 * 0.65 + 14) / 2 + 0.18 / 2, 0.02);
  near(result.light_sleep_ms, 600_000, 0.02);
  assert.equal(result.kept_awake[0].name, "lock: pwm");
});

test("the pulser's board draws under 50 µA asleep, and a month of that costs no steps", async () => {
  const [brief, month] = [
    await run(`${PULSER}1s emergency\n10s end`),
    await run(`${PULSER}1s emergency\n30d end`),
  ];
  near(stateMa(month, "deep-sleep"), 0.007 + 0.008);
  assert.equal(month.cpu_wakeups, brief.cpu_wakeups);
});

test("with a stuck button its chip averages under 1 mA, and the maker's figure is given too", async () => {
  const result = await run(`${PULSER}5s press button\n1h end`);
  // Light sleep, the button's pull, the board, and each 5 s a flash of 30 ms with two wakes.
  const wakesMa = (2 * 19 * 1.034) / 5000;
  const settled = await run(`${PULSER}5s press button\n2h end`);
  near(settled.charge_mah - result.charge_mah, 0.18 + 0.073 + 0.008 + 30 / 5000 + wakesMa, 0.01);
  assert.ok(result.average_ma < 1);
  near(result.average_ma_by_board_light_sleep - result.average_ma, 2.5 - 0.188, 0.01);
});

test("the keyboard's states draw what the datasheet adds up to", async () => {
  const result = await run(`${KEYBOARD}0s set idle 1m\n0s set drowsy 2m\n3m end`);
  const pixels = (level: number) => 2 * 0.6 + (3 * 12 * level) / 255;
  // Each scan is two runs of 3000 cycles at 160 MHz: the timer's, and the task's.
  const scans = (everyUs: number) => ((39.9 - 27.6) * 37.5) / everyUs;
  near(stateMa(result, "ACTIVE"), 88 + pixels(26) + scans(1000), 0.01);
  near(stateMa(result, "IDLE"), 88 + pixels(13) + scans(10_000), 0.01);
  near(stateMa(result, "DROWSY"), 27.6 + pixels(3) + scans(20_000), 0.01);
  assert.equal(result.light_sleep_ms, 0);
});

test("keyboard-eco sleeps on its board's 10 µA, with a stuck key too", async () => {
  const eco = `${KEYBOARD}policy keyboard-eco\n0s set stuck 1s\n0s set sleep 5s\n`;
  near(stateMa(await run(`${eco}1h end`), "deep-sleep"), 0.01);
  near(stateMa(await run(`${eco}1s press finger.0.0\n1h end`), "deep-sleep"), 0.01);
});

test("every moment is asleep, off, or awake for one reason", async () => {
  const steps =
    "1s type for 5s\n9s usb attach\n15s usb detach\n40s power off\n45s power on\n50s end";
  const result = await run(`${KEYBOARD}policy keyboard-eco\n0s set sleep 20s\n${steps}`);
  const awake = sum(result.kept_awake.map(({ ms }) => ms));
  near(awake + result.light_sleep_ms + result.deep_sleep_ms + 5000, 50_000, 1e-9);
  const inAndOut = result.kept_awake.find(({ name }) => name.startsWith("entering"));
  assert.ok(inAndOut.ms > 0 && inAndOut.ms <= result.cpu_wakeups * 0.515);
  assert.equal(stateMa(result, "off"), 0);
});
