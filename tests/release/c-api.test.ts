/** An application that was written for the release's catnap.h compiles, and gets the same answers. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { loadScenario } from "../../tools/scenario/load.js";
import { runScenario } from "../../tools/scenario/run.js";
import { scratchFolder } from "../scratch.js";
import { fixture, image } from "./fixtures.js";

/** The numbers of the actions in main.c, and of one in the policy. */
const ACTIONS = {
  radioOnDemand: 2,
  showPublished: 10,
  showBoard: 11,
  readAnalog: 12,
  setPixel: 13,
  ask: 14,
  showAnswer: 15,
  recordActivity: 16,
  send: 17,
  listen: 18,
  stopMotors: 19,
  lookForHost: 20,
  sleepUnwillingly: 21,
  sleep: 22,
  showStats: 23,
};

const read = (name: string) => readFileSync(fixture("every-name", name), "utf8");
const withoutComments = (code: string) => code.replace(/\/\*[^]*?\*\//g, "");

let firmware: ReturnType<typeof buildFirmware> | undefined;

/**
 * Plays a scenario, in which `do ACTION` has the application act. `atBoot` and `lines` are what
 * the application logged, which is the fixture's own wording.
 */
async function play(steps: string, board = fixture("every-name", "board.json")) {
  firmware ??= buildFirmware("esp32c6", { application: { "main.c": read("main.c") } });
  const text = steps.replace(/\bdo (\w+)/g, (_, action) => `set action ${ACTIONS[action]}`);
  const options = { board, policy: image("every-name") };
  const scenario = await loadScenario("steps", options, Buffer.from(text));
  const logged: string[] = [];
  const log = (_: number, { tag, text }) => tag === "application" && logged.push(text);
  const { result } = runScenario(scenario, await firmware, { observers: [{ log }] });
  assert.deepEqual([result.failures, result.refusals, result.faults], [[], [], 0]);
  const [atBoot, ...lines] = logged;
  return { atBoot, lines, result };
}

/** The fixture's board, with a change. */
function boardWith(change: (board) => void) {
  const board = JSON.parse(read("board.json").replace(/^ *\/\/.*/gm, ""));
  change(board);
  const file = join(scratchFolder(), "board.json");
  writeFileSync(file, JSON.stringify(board));
  return file;
}

test("the application uses every call, macro, type and field of the release's header", () => {
  const header = withoutComments(read("catnap.h.txt"));
  const code = withoutComments(read("main.c")).replace(/".*?"/g, "");
  const unique = (pattern: RegExp, text = header) => [...new Set(text.match(pattern))];
  const structs = unique(/typedef struct \{[^}]*/g).join("");
  const calls = unique(/\bcatnap_\w+(?=\()/g);
  const constantsAndTypes = unique(/\b(CATNAP_\w+|catnap_\w+_t)\b/g);
  const fields = unique(/(?<=\(\*)\w+|\w+(?=(\[\w+\])?;)/g, structs);
  assert.deepEqual([calls.length, constantsAndTypes.length, fields.length], [29, 25, 27]);

  const unused = [
    ...calls.filter((name) => !code.includes(`${name}(`)),
    ...constantsAndTypes.filter((name) => !new RegExp(`\\b${name}\\b`).test(code)),
    ...fields.filter((name) => !new RegExp(`(\\.|->)${name}\\b`).test(code)),
  ];
  assert.deepEqual(unused, []);
});

test("the application starts a task, and reads what the policy publishes", async () => {
  const { atBoot, lines } = await play("70s do showPublished\n71s end");
  assert.equal(atBoot, "task has its configuration 1, and a handle 1");
  assert.deepEqual(lines, [
    "every-name is in QUIET, number 1",
    "scan 7, brightness 40, led1 1",
    "stick 110, stuck 9000, poll 2500",
  ]);
});

test("the application finds a role of each kind", async () => {
  const steps = "1s do showBoard\n2s end";
  assert.deepEqual((await play(steps)).lines, [
    "tower 0",
    "button.0: kind 1, gpio 1, active low, wakes",
    "motor.0: kind 2, gpio 18, motor, exclusive",
    "settle 0, rate 25000, limit 5000",
    "badge.1: kind 3, gpio 17, supplied",
    "settle 300, rate 0, limit 0",
    "battery.0: kind 4, gpio 0",
    "settle 0, rate 500000, limit 0",
    "light_supply.0: kind 5, gpio 16, active low",
    "settle 300, rate 0, limit 0",
    "usb.0: kind 6, gpio 21",
    "antenna.0: kind 7, gpio 3, active low",
    "keys.0: kind 8, gpio 20, active low",
    "keys.1: kind 9, gpio 6, active low, wakes",
    "no lamp",
  ]);
  const tower = boardWith((board) => (board.tower = true));
  assert.equal((await play(steps, tower)).lines[0], "tower 1");
});

test("the application reads voltages, sets a pixel and shares cells", async () => {
  const { lines } = await play(`
    0s  battery 3.7V
    0s  analog probe 1.2V
    1s  do readAnalog
    2s  do setPixel
    3s  expect badge #102030
    4s  do ask
    5s  do showAnswer
    6s  end`);
  assert.deepEqual(lines, ["tenths of a volt: 37 and 12", "answer 100001"]);
});

test("the application records activity, and stops the motor", () =>
  play(`
    70s     expect state QUIET
    +0ms    do recordActivity
    +500ms  expect state ACTIVE
    72s     tap motion
    +200ms  expect motor on
    +0ms    do stopMotors
    +200ms  expect motor 0`));

test("the application keeps the chip out of light sleep to look for a host", async () => {
  const board = boardWith(({ pins }) => delete pins.usb);
  // The lamp is put out, since its PWM would keep the chip awake.
  const lightSleepMs = async (action: string) =>
    (await play(`0s set level 0%\n10s do ${action}\n20s end`, board)).result.light_sleep_ms;
  const lostMs = (await lightSleepMs("showStats")) - (await lightSleepMs("lookForHost"));
  assert.equal(Math.round(lostMs / 1000), 3);
});

test("the application sends, and receives once it listens", async () => {
  const { lines } = await play(`
    1s  do send
    2s  do radioOnDemand
    3s  do send
    4s  tower layer 1
    5s  do listen
    6s  tower layer 2
    7s  tower away
    8s  do send
    9s  end`);
  assert.deepEqual(lines, [
    "radio enabled 0, ready 0, peers 1",
    "not sent",
    "radio enabled 1, ready 1, peers 1",
    "delivered 1",
    "frame from peer 0, with data 1",
    "radio enabled 1, ready 1, peers 1",
    "delivered 0",
  ]);
});

test("the application refuses a sleep, and the counters show it", async () => {
  const { lines } = await play(`
    5s  do sleepUnwillingly
    5s  expect chip on until 10s
    9s  do showStats`);
  assert.deepEqual(lines, ["still awake", "called 1, faults 0, dropped 0, refused 1"]);
});

for (const input of ["keys.0.0", "motion"]) {
  test(`the application's plan lets ${input} end deep sleep`, () =>
    play(`
      5s   do sleep
      10s  expect chip deep-sleep until 1m
      1m   tap ${input}
      +1s  expect wake ext1
      +0s  expect boots 2`));
}
