// Guarantee 4 and the emergency stop. The chip model itself fails a run for a shorted bridge, an
// overrun, or a flash write with a motor on.
import assert from "node:assert/strict";
import { test } from "node:test";
import { play, PUPPET } from "./stage.js";

test("the second side of a bridge never comes on", () =>
  play(
    "BothSides",
    `1s expect motor_b 0 until 6s
     6s expect log both sides of a bridge on
     6s expect motor_a 0`,
  ));

test("a motor that is left on is cut at the board's limit", () =>
  play(
    "LeaveMotorOn",
    `5.3s expect motor_a 50 until 6.7s
     6.8s expect motor_a 0 until 1m
     7s   expect log stayed on past the board's limit`,
  ));

test("a break of 2 ms does not restart a motor's on-time", () =>
  play(
    "FlickerMotor",
    `6.6s expect motor_a 50
     6.8s expect motor_a 0 until 1m
     7s   expect log stayed on past the board's limit`,
  ));

test("a setting is stored even if the motors never rest", async () => {
  const result = await play(
    "AlternateMotors",
    `10s    set spare 7
     12.1s  expect motor_b 50
     13s    power off
     14s    power on
     15s    expect log spare 7`,
  );
  assert.equal(result.faults, 0);
});

test("after the emergency stop no policy can drive a motor", () =>
  play(
    "AlternateMotors",
    `5.5s   expect motor_a 50
     5.5s   emergency
     5.501s expect motor_a 0 until 1m
     5.501s expect motor_b 0 until 1m
     6s     expect log told of the emergency
     30s    tap button`,
  ));

test("a fault and a press do not end the emergency stop", () =>
  play(
    "Trap",
    `1s expect motor_a 0 until 12s
     1s emergency
     6s set act 7
     7s tap button
     12s expect motor_a 0 until 20s`,
  ));

for (const step of ["reset", `push ${PUPPET}`]) {
  test(`a ${step.split(" /")[0]} ends the emergency stop`, () =>
    play("AlternateMotors", `1s emergency\n2s ${step}\n9s expect motor_a blinks 800ms until 12s`));
}
