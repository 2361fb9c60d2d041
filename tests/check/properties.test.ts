import assert from "node:assert/strict";
import { test } from "node:test";
import { checkPolicy } from "../../tools/check/index.js";
import { InputError } from "../../tools/errors.js";
import { packagePath } from "../../tools/root.js";
import { assertCaught, assertPasses, fixture, PULSER, SENSOR, written } from "./bench.js";

/** Its lamp is lit for 2 min, or until the button has been held for 2 s. */
const LAMP = packagePath("template", "policy.ts");
const options = (text: string, board = packagePath("template", "board.json")) => ({
  board,
  depth: 2,
  properties: written("lamp.check", text),
});

test("properties that hold pass, however they are typed", async () => {
  const text = [
    "\ufeffformat 1",
    "# A comment.",
    "WHEN state lit : lamp on  # and another",
    "when state not LIT|WAIT_RELEASE: lamp off",
    "when button down for 2.1s: state WAIT_RELEASE | LIT",
    "after press and chip deep-sleep: lamp on within 100 ms for 1s",
    "after state WAIT_RELEASE: state WAIT_RELEASE|SLEEP until stopped",
    "wakes only on press",
  ];
  assert.equal((await assertPasses(LAMP, options(text.join("\r\n")))).own_properties, 6);
});

const FALSE: [text: string, events: number][] = [
  ["when state LIT: lamp off", 0],
  ["when state LIT for 1m: lamp off", 0],
  ["when chip deep-sleep for 3h: lamp on", 0],
  ["when usb attached and button down: lamp off", 2],
  ["after press: lamp on within 1ms", 1],
  ["after state LIT: lamp on for 3m", 0],
  ["after state LIT: lamp on for 1m", 1],
  ["after state LIT: lamp on until chip deep-sleep", 1],
  ["after release: chip deep-sleep within 10s unless press", 2],
  ["wakes only on timer", 1],
];

for (const [text, events] of FALSE) {
  test(`"${text}" is shown to be false`, async () => {
    const failure = await assertCaught(LAMP, options(`\n${text}`), "own", events);
    if (!text.startsWith("wakes")) assert.match(failure.place ?? "", /lamp\.check:2$/);
  });
}

test("a setting of the author's is used, and is in the scenario", async () => {
  const text = "set timeout 10s\nafter state LIT: lamp on for 11s";
  const { scenario } = await assertCaught(LAMP, options(text), "own", 0);
  assert.match(scenario ?? "", /^0s +set timeout 10s$/m);
});

test("a waiver lifts a built-in property, and is reported", async () => {
  const result = await assertPasses(fixture("never-sleeps.wat"), options("never rests", PULSER));
  assert.deepEqual(result.waived, ["it never rests"]);
});

test("a voltage is a condition", async () => {
  const text = "when probe over 2V and running for 50ms: state DAMP";
  await assertCaught(fixture("alarm.ts"), options(text, SENSOR), "own", 1);
});

const BAD: [text: string, reason: RegExp][] = [
  ["wen state LIT: lamp on", /Did you mean "when"/],
  ["when state LIT lamp on", /did not expect "lamp"/],
  ["when state LIT", /expected a colon/],
  ["when state LID: lamp on", /no state "lid". Did you mean "LIT"/],
  ["when state LIT: lamb on", /Did you mean "lamp"/],
  ["when state LIT: lamp 101", /not between 0 and 100/],
  ["when state LIT: lamp not off", /cannot have "not"/],
  ["when state LIT: lamp on|", /expected a value/],
  ["when press: lamp on", /Begin with "after"/],
  ["when button sideways: lamp on", /not a position of button/],
  ["when state LIT for 2d: lamp on", /a day at most/],
  ["after press: lamp on", /needs an end/],
  ["after press: lamp on within soon", /soon/],
  ["rests in NOWHERE", /no state "nowhere"/],
  ["wakes only on radio", /not a cause of waking/],
  ["set timeout 1ms", /1s/],
  ["format 2", /only format 1/],
];

for (const [text, reason] of BAD) {
  test(`"${text}" is refused with its place and cause`, async () => {
    const given = options(`# First line.\n\n${text}\n`);
    await assert.rejects(checkPolicy(LAMP, given), (error) => {
      assert.ok(error instanceof InputError);
      assert.deepEqual(error.place, { file: given.properties, line: 3 });
      assert.match(error.reason, reason);
      return true;
    });
  });
}

test("too many properties are refused", async () => {
  const text = "when state LIT: lamp on\n".repeat(201);
  await assert.rejects(checkPolicy(LAMP, options(text)), /:201: .*limit of 200/);
});
