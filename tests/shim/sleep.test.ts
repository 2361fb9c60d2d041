// Guarantees 1, 2, 3 and 5, against a policy that takes no care. It acts at about 5.25 s.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Cause, Refusal } from "../../tools/abi/constants.js";
import { boardFile } from "../../tools/board/load.js";
import { simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";
import { CHIPS } from "../../tools/chips/index.js";
import { play, PUPPET } from "./stage.js";

test("sleep with no wake source is refused, and the device goes on working", () =>
  play(
    "SleepForEver",
    `1s  expect chip on until 1h
     6s  expect log refusal ${Refusal.NoWakeSource}
     10m tap button
     +1s set spare 7
     +1s expect log spare 7`,
  ));

test("sleep with the wake pin active is refused, with the motor off", () =>
  play(
    "SleepUntilPressed",
    `1s press button
     1s expect chip on until 1m
     6s expect log refusal ${Refusal.PinActive}
     6s expect motor_a 0 until 1m
     1m expect boots 1`,
  ));

test("light sleep's timer does not end a deep sleep", async () => {
  const result = await play(
    "SleepUntilPressed",
    `6s  expect chip deep-sleep until 30d
     30d tap button
     +1s expect wake ext1
     +0s expect log cause ${Cause.Pin}`,
  );
  assert.ok(result.light_sleep_ms > 1000);
});

test("light sleep's pin does not end a timed deep sleep", () =>
  play(
    "SleepForAMinute",
    `6s  expect chip deep-sleep until 65s
     30s tap button for 2s
     66s expect wake timer
     66s expect log cause ${Cause.Timer}`,
  ));

test("outputs that a policy left on are safe in deep sleep and after it", () =>
  play(
    "SleepUntilPressed",
    `5.3s expect motor_a 0 until 24s
     5.3s expect status_led 0 until 24s
     5.3s expect light off until 24s
     19s  expect chip deep-sleep
     19s  expect log a motor was still on
     20s  tap button
     24s  expect boots 2`,
  ));

test("a kept word outlives deep sleep, and not the supply", () =>
  play(
    "SleepForAMinute",
    `67s expect log start number 2
     68s power off
     69s power on
     70s expect log start number 1`,
  ));

for (const step of ["reset", "reset watchdog", "reset brownout", `push ${PUPPET}`]) {
  test(`a kept word is 0 after a ${step.split(" /")[0]}`, () =>
    play("Nothing", `1s ${step}\n3s expect log start number 1`));
}

test("a kept word is 0 after a fault", () =>
  play("Trap", "4s usb charger\n6s expect log start number 1"));

test("a host keeps light sleep off, and a charger does not", async () => {
  const asleepMs = async (cable) =>
    (await play("Nothing", `1s usb ${cable}\n1m end`)).light_sleep_ms;
  assert.equal(await asleepMs("attach"), 0);
  assert.ok((await asleepMs("charger")) > 56_000);
});

test("light sleep waits 3 s for a host after a boot, and after a press", async () => {
  const asleepMs = async (steps) => (await play("Nothing", steps)).light_sleep_ms;
  assert.equal(await asleepMs("3s end"), 0);
  const untilPress = await asleepMs("10s end");
  assert.ok(untilPress > 6000);
  const wakingMs = CHIPS.esp32c6.lightSleepOverheadUs / 1000 + 0.001;
  assert.ok((await asleepMs("10s tap button\n13s end")) - untilPress < wakingMs);
  assert.ok((await asleepMs("10s tap button\n12s usb attach\n1m end")) - untilPress < wakingMs);
  assert.ok((await asleepMs("10s tap button\n14s end")) - untilPress > 900);
});

test("a host is not imagined at boot, and a real one is seen promptly", async () => {
  const text = `board leaf-s3-keyboard
    policy keyboard-eco
    0s    expect scan_ms 0 until 20s
    10s   usb charger
    20s   usb detach
    21s   usb attach
    21.5s expect scan_ms 1 until 30s
    30s   usb detach
    +10ms expect scan_ms 0`;
  assert.deepEqual((await simulate({ text })).failures, []);
});

for (const reset of ["pin", "brownout", "watchdog"]) {
  test(`the button works after a ${reset} reset in deep sleep`, () =>
    play(
      "SleepUntilPressed",
      `10s reset ${reset}
       11s press button
       17s expect log refusal ${Refusal.PinActive}`,
    ));
}

test("a keyboard with no sense pin finds its host after a key press", async () => {
  const file = JSON.parse(readFileSync(boardFile("leaf-s3-keyboard"), "utf8"));
  delete file.pins.usb;
  const board = join(scratchFolder(), "board.json");
  writeFileSync(board, JSON.stringify(file));
  const text = `policy keyboard-eco
    0s  set sleep 10s
    6s  usb attach
    7s  tap finger.0.1
    7s  expect chip on until 1m
    11s expect scan_ms 1`;
  assert.deepEqual((await simulate({ text }, { board })).failures, []);
});
