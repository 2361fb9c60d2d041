import assert from "node:assert/strict";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { formatScenario } from "../../tools/scenario/format.js";
import { parseHeaders, parseSteps } from "../../tools/scenario/parse.js";

function parse(text) {
  const lines = text.split("\n");
  const steps = [...parseSteps(lines, "s")].map(({ atUs, command }) => ({ atUs, command }));
  return { headers: parseHeaders(lines, "s").headers, steps };
}

const EVERY_STEP = `# every step
board my boards/Mine.json
policy keyboard
clock 49d17h

0s         set idle 1m
1s         press button bouncing 8ms
1.5s       release finger.2.3
2s         tap thumb.0.1
2s         tap button for 1s bouncing 2ms
3s         type for 45m
4s         scroll -2
5s         mouse -40 2.5
6s         battery 3.1V
6s         analog probe 1.25V
7s         usb charger
8s         power off
9s         reset
9s         reset brownout
10s        tower layer 2
10s        tower caps on
10s        tower drop 3
10s        tower away
11s        emergency
12s        push ../Other policy.ts
13s        expect led0 #00ff00 until 1m
13s        expect status_led blinks 200ms until 1h30m
13s        expect no log Fault: it's over
2d         end
`;

test("every step is written back as it was read", () => {
  const { headers, steps } = parse(EVERY_STEP);
  assert.equal(formatScenario(headers, steps, "every step"), EVERY_STEP);
});

test("+ counts from the start of the step before, and until from power-on", () => {
  const { steps } = parse("10s tap button for 5s\n+200ms expect chip on until 1m\n+0ms end");
  assert.deepEqual(
    steps.map(({ atUs }) => atUs),
    [10e6, 10.2e6, 10.2e6],
  );
  assert.equal(steps[1].command.untilUs, 60e6);
});

const SAME = [
  ["30s tap button", "\t30 S\tTAP  Button  "],
  ["3m battery 3.1V", "3min Battery 3,1 v"],
  ["1h30m type for 1m30s", "1 h 30 min type for 1.5 minutes"],
  ["200ms end", "+ 200 ms end"],
  ["1s expect led0 #00ff00", "1s expect LED0 #00FF00 # green"],
  ["1s expect led0 10% until 3s", "1s expect led0 10 % for 2 s #"],
  ["1s expect led0 10% until 3s", "1s expect led0 10% until +2s"],
  ["1s expect tower.keys finger.0.0,thumb.1.1", "1s expect tower.keys finger.0.0, thumb.1.1"],
  ["1s scroll -2", "１s\u00a0scroll \u22122\u200b"],
  ["1s mouse 40 -10", "1s mouse 40%, -10%"],
  ["board a b.json\n1s end", '  #note\nBoard "a b.json" # mine\n\n1s end'],
];

for (const [clean, typed] of SAME) {
  test(`${JSON.stringify(typed)} is ${JSON.stringify(clean)}`, () =>
    assert.deepEqual(parse(typed), parse(clean)));
}

const REFUSED: [string, RegExp][] = [
  ["1s prses button", /^s:1: "prses" is not a step. Did you mean "press"/],
  ["# a\n\nbaord x", /^s:3: .*Did you mean "board"/],
  ["board a\nboard b", /^s:2: .*already given on line 1/],
  ["1s tap button\nboard b", /^s:2: .*must come before the first step/],
  ["tap button", /^s:1: a step starts with its time/],
  ["5 tap button", /needs a unit/],
  ["-5s tap button", /not a time/],
  ["10s tap button\n9s tap button", /^s:2: time goes back/],
  ["10s expect chip on until 5s", /before this step's time/],
  ["1s expect chip on untl 5s", /Did you mean "until"/],
  ["1s expect motor_a blinsk 1s until 5s", /Did you mean "blinks"/],
  ["1s expect motor_a blinks 1s", /needs an end/],
  ["1s press button bounceing 3ms", /Did you mean "bouncing"/],
  ["1s tap button #why", /A comment starts with a # that has a space/],
  ["1s tap button for 0s", /longer than 0/],
  ["1s tap", /expected an input/],
  ["1s", /expected a step/],
  ["1s mouse 101 0", /ranges from -100 to 100/],
  ["1s scroll 1.5", /not a whole number/],
  ["1s battery 3.1", /not a voltage/],
  ["1s usb atach", /Did you mean "attach"/],
  ["1s constructor", /not a step/],
  ["1s end\n2s tap button", /^s:2: .*after "end"/],
  ["3651d end", /past the limit of 3650d/],
  [`${"9".repeat(400)}s end`, /past the limit/],
  ["format 2", /format 2/],
];

for (const [text, message] of REFUSED) {
  test(`refuses ${JSON.stringify(text.slice(0, 50))}`, () =>
    assert.throws(() => parse(text), { name: "InputError", message }));
}
