// Guarantees 6 and 7, where the built-in policy is the one at fault.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Cause } from "../../tools/abi/constants.js";
import { Fault, Guard, Trace } from "../../tools/abi/trace.js";
import { loadPolicy } from "../../tools/build/index.js";
import * as ask from "../../tools/link/operations.js";
import { Priority } from "../../tools/sim/chip/cpu.js";
import { SECOND } from "../../tools/text/units.js";
import { boot, OWNER } from "../update/bench.js";
import { ACTS, play, PUPPET } from "./stage.js";

for (const [act, reason] of Object.entries({
  Trap: "unreachable",
  Spin: "out of fuel",
  FloodLog: "floods the host",
  FloodTimers: "floods the host",
  FloodRefusals: "floods the host",
  UnknownRole: "no such role",
  UnknownTimer: "no such timer",
  DutyOver100: "duty is over 100%",
  SleepForNegativeTime: "sleep time is negative",
  UnknownValue: "no such cell",
})) {
  test(`${act}: the policy is stopped by name, and starts again with outputs safe`, async () => {
    const result = await play(
      act,
      `6s expect log ${reason}
       6s expect log cause ${Cause.Fault}
       6s expect motor_a 0 until 10s
       6s expect status_led 0 until 10s
       6s expect light off until 10s`,
    );
    assert.deepEqual([result.faults, result.boots], [1, 1]);
  });
}

for (const [reset, cause] of [
  ["watchdog", Cause.Fault],
  ["brownout", Cause.BrownOut],
]) {
  test(`after a ${reset} reset only a press lets a motor run`, () =>
    play(
      "AlternateMotors",
      `10s reset ${reset}
       +1s expect log cause ${cause}
       11s expect motor_a 0 until 5m
       11s expect motor_b 0 until 5m
       5m  tap button
       +1s expect motor_a blinks 800ms until 6m`,
    ));
}

test("a policy that cannot start rests, sleeps, and is tried again at a press", async () => {
  const result = await play(
    "TrapAtStart",
    `1s  expect log no policy runs after 3 faults
     62s expect chip deep-sleep until 1d
     1d  tap button
     +1s expect log cause ${Cause.Pin}
     +2m expect chip deep-sleep`,
  );
  assert.deepEqual([result.faults, result.boots], [6, 2]);
});

test("a device that rests can be given a working policy", () =>
  play(
    "TrapAtStart",
    `30s push pulser
     33s expect motor_a blinks 1s until 3m`,
  ));

test("a full queue is counted, and the last value still arrives", async () => {
  const bench = await boot("xiao-c6-pulser", { policy: await loadPolicy(PUPPET) });
  const { cpu, firmware } = bench.device.chip;
  const burst = cpu.context(Priority.interrupt, () => {
    for (let i = 0; i < 40; i++) firmware.exports.catnap_user_store(1, i);
    firmware.exports.catnap_user_store(0, 1234);
  });
  burst.raise();
  bench.world.runFor(SECOND);
  assert.deepEqual(bench.traced(Trace.Guard), [Guard.EventsDropped]);
  assert.deepEqual(bench.log.slice(-2), ["guard: 9 events dropped", "word 1234"]);
  bench.assertSound();
});

for (const [act, fault] of Object.entries({
  Trap: Fault.Other,
  Spin: Fault.OutOfFuel,
  FloodTimers: Fault.Flood,
  BothSides: Fault.Bridge,
  LeaveMotorOn: Fault.Overrun,
})) {
  test(`${act} is traced as Fault.${Fault[fault]}, and so is the start that follows`, async () => {
    const bench = await boot("xiao-c6-pulser", { policy: await loadPolicy(PUPPET) });
    bench.link.run(ask.set("act", ACTS.indexOf(act), OWNER));
    bench.world.runFor(8 * SECOND);
    assert.deepEqual(bench.traced(Trace.Fault), [fault]);
    assert.deepEqual(bench.traced(Trace.PolicyStarted), [Cause.PowerOn, Cause.Fault]);
  });
}
