/** A value that a policy publishes by name is a signal. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { check, simulate } from "../../tools/index.js";
import { inlinePolicy } from "../inline-policy.js";
import { playByHand } from "../play/driver.js";
import { scratchFolder } from "../scratch.js";

const BOARD = "xiao-c6-pulser";

/** Its last value is 1 from the start, and 3 while the button is down. The others stay 7. */
function publishing(name: string, ...values: string[]): string {
  const last = `v${values.length - 1}`;
  return inlinePolicy(name, {
    declare: values.map((value, i) => `const v${i} = Published.named("${value}");`).join("\n"),
    start: `${values.map((_, i) => `v${i}.store(7);`).join(" ")} ${last}.store(1);`,
    onEvent: `if (event.from(button)) ${last}.store(event.value ? 3 : 1);`,
  });
}

const fan = publishing("fan", "speed");
const pump = publishing("pump", "flow", "speed");
const run = (policy: string, steps: string, options = {}) =>
  simulate({ text: `board ${BOARD}\npolicy ${policy}\n${steps}` }, options);

test("a scenario can expect it, and the trace has each change", async () => {
  const speeds = [];
  const onChange = ({ signal, value }) => signal === "speed" && speeds.push(value);
  const steps = "1s tap button for 1s\n1.5s expect speed 3\n3s expect speed 3";
  const { failures } = await run(fan, steps, { onChange });
  assert.deepEqual(
    failures.map(({ line, seen }) => [line, seen]),
    [[5, "speed was 1"]],
  );
  assert.deepEqual(speeds, [0, 1, 3, 1]);
});

test("it follows its name through a swap, and is 0 under a policy that lacks it", async () => {
  const steps = [`1s push ${pump}`, "3s expect flow 7", "3s expect speed 1", `4s push ${fan}`];
  const result = await run(fan, [...steps, "6s expect flow 0", "6s expect speed 1"].join("\n"));
  assert.deepEqual([result.expectations, result.failures], [4, []]);
});

test("a name that is already a signal or a keyword is refused", async () => {
  for (const name of ["motor_a", "state", "log"]) {
    const policy = publishing(`takes-${name}`, name);
    const reason = `the policy takes-${name} publishes "${name}", .* Rename the value`;
    await assert.rejects(run(policy, "1s end"), { message: new RegExp(`:2: ${reason}`) });
    await assert.rejects(run(fan, `1s push ${policy}`), { message: new RegExp(`:3: ${reason}`) });
  }
});

test("a property can name it", async () => {
  const properties = join(scratchFolder(), "fan.check");
  writeFileSync(properties, "never rests\nwhen running: speed 1");
  const { failure } = await check(fan, { board: BOARD, properties, depth: 1 });
  assert.match(failure?.message ?? "", /^speed is 3 /);
});

test("the page gets it from a new build, and a recording of that replays", async () => {
  const play = await playByHand(BOARD, fan);
  play.wait(1000);
  await play.swap(pump);
  play.wait(2000);
  assert.deepEqual([play.seen.signals.speed, play.seen.signals.flow], [1, 7]);
  assert.deepEqual((await play.replay()).failures, []);
});
