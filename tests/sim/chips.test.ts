/** What must hold for every chip in tools/chips. It names none, so a new chip is tested at once. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHIPS } from "../../tools/chips/index.js";
import { simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";

const SLEEP_AND_WAKE = `
  1.3s  expect motor_a 65
  5s    press button
  16s   release button
  17s   expect chip deep-sleep until 1m
  17s   expect motor_a 0 until 1m
  1m    tap button
  +200ms expect motor_a 65
  +1s   battery 3.0V
  +1m   expect chip deep-sleep`;

/** The pulser's parts, on the highest pins that the chip's facts allow for each. */
function pulserOn(name, chip) {
  const taken = [...chip.flash, ...chip.usb, ...chip.spiSupplied];
  const take = (pins) => {
    const gpio = pins.findLast((pin) => !taken.includes(pin));
    taken.push(gpio);
    return gpio;
  };
  const motor = { kind: "output", active: "high", pull: "down", motor: true, max_on_ms: 3000 };
  const pins = {
    button: { kind: "input", gpio: take(chip.wake), active: "low", wake: true },
    battery: { kind: "analog", gpio: take(chip.adc), ratio: 0.5 },
    motor_a: { ...motor, gpio: take(chip.gpios), pwm_hz: 25000 },
    motor_b: { ...motor, gpio: take(chip.gpios), pwm_hz: 25000 },
    status_led: { kind: "output", gpio: take(chip.gpios), active: "low" },
    light: { kind: "pixel", gpio: take(chip.gpios) },
  };
  return { format: 1, name: "any", chip: name, policy: "pulser", pins };
}

for (const [name, chip] of Object.entries(CHIPS)) {
  test(`the facts of the ${name} agree with each other`, () => {
    const { flash, usb, spiSupplied, resetPullUps, wake, adc } = chip;
    const named = [flash, usb, spiSupplied, resetPullUps, wake, adc, chip.psramSelect ?? []].flat();
    assert.deepEqual(
      named.filter((pin) => !chip.gpios.includes(pin)),
      [],
    );
    // The model keeps the wake pins in a 32-bit mask, and has room for 64 pads.
    assert.ok(Math.max(...wake) < 31 && Math.max(...chip.gpios) < 64);
    assert.equal(Object.values(CHIPS).filter(({ id }) => id === chip.id).length, 1);
  });

  test(`the pulser runs, sleeps, wakes and reads its battery on the ${name}`, async () => {
    const board = join(scratchFolder(), "board.json");
    writeFileSync(board, JSON.stringify(pulserOn(name, chip)));
    assert.deepEqual((await simulate({ text: SLEEP_AND_WAKE }, { board })).failures, []);
  });
}
