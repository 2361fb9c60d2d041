/** Wirings that no shipped board has. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { boardFile } from "../../tools/board/load.js";
import { simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";

const SLEEP_AND_WAKE = `
  1.3s  expect motor_a 65
  5s    press button
  15.2s expect status_led blinks 200ms until 16s
  16s   release button bouncing 5ms
  17s   expect chip deep-sleep until 1m
  17s   expect motor_a 0 until 1m
  17s   expect light off until 1m
  1m    tap button
  +200ms expect motor_a 65`;

const WIRINGS = {
  "a button that is active high": ({ pins }) => (pins.button.active = "high"),
  "a USB sense pin with no pull named": ({ pins }) =>
    (pins.usb = { kind: "usb_sense", gpio: 22, active: "high" }),
  "a pixel with no switch": ({ pins }) => delete pins.light.supply,
  "a bridge that is active low": ({ pins }) => {
    for (const motor of [pins.motor_a, pins.motor_b]) {
      Object.assign(motor, { active: "low", pull: "up" });
    }
  },
  "an S3, with a bridge on pads that have no RTC side": (board) => {
    board.chip = "esp32s3";
    board.pins.motor_a.gpio = 38;
    board.pins.motor_b.gpio = 39;
  },
};

for (const [wiring, change] of Object.entries(WIRINGS)) {
  test(`the pulser sleeps and wakes with ${wiring}`, async () => {
    const contents = JSON.parse(readFileSync(boardFile("xiao-c6-pulser"), "utf8"));
    change(contents);
    const board = join(scratchFolder(), "board.json");
    writeFileSync(board, JSON.stringify(contents));
    assert.deepEqual((await simulate({ text: SLEEP_AND_WAKE }, { board })).failures, []);
  });
}
