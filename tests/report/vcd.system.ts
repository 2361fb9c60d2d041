import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";

test("sigrok, which PulseView is built on, reads the same edges as the trace has", async () => {
  const vcd = join(scratchFolder(), "run.vcd");
  const names = ["chip_deep_sleep", "state_COUNTDOWN", "motor_a", "status_led"];
  const high = {
    chip_deep_sleep: ({ signal, value }) => signal === "chip" && value === "deep-sleep",
    state_COUNTDOWN: ({ signal, value }) => signal === "state" && value === "COUNTDOWN",
    motor_a: ({ signal, value }) => signal === "motor_a" && value > 0,
    status_led: ({ signal, value }) => signal === "status_led" && value > 0,
  };
  const trace = [];
  const text = "board xiao-c6-pulser\n2s tap button for 10.95s\n15s end";
  await simulate({ text }, { vcd, onChange: (change) => trace.push(change) });

  const args = ["-I", "vcd:downsample=1000", "-i", vcd, "-O", "csv:label=channel:header=false"];
  const lines = execFileSync("sigrok-cli", args, { encoding: "utf8", maxBuffer: 1 << 24 })
    .trim()
    .split("\n");
  const [heading, ...samples] = lines
    .filter((line) => line.includes(","))
    .map((line) => line.split(","));
  assert.equal(samples.length, 15_000);
  for (const name of names) {
    const levels = samples.map((sample) => sample[heading.indexOf(name)]);
    const rises = levels.flatMap((level, ms) =>
      level === "1" && levels[ms - 1] === "0" ? [ms] : [],
    );
    assert.ok(rises.length > 0, name);
    assert.deepEqual(
      rises,
      trace.filter(high[name]).map(({ t }) => Math.floor(t)),
      name,
    );
  }
});
