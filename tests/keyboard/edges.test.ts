/** Input at the worst moments: as the radio stops, and as the chip goes into deep sleep. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { MS, SECOND } from "../../tools/text/units.js";
import { type Desk, openDesk, POLICIES, spread, stroke } from "./desk.js";

/** Runs on to `leadUs` before the signal takes that value. */
function approach(desk: Desk, signal: string, value: string, leadUs: number) {
  const rewind = desk.mark();
  const us = desk.timeUntil(signal, value, 10 * SECOND);
  assert.notEqual(us, Infinity);
  rewind();
  desk.wait(us - leadUs);
}

for (const policy of POLICIES) {
  test(`${policy}: taps around the radio's stop arrive in 300 ms`, async () => {
    const desk = await openDesk(policy);
    approach(desk, "state", "DROWSY", 4 * MS);
    desk.forEach(spread(0, 14 * MS, 70), (us) => {
      desk.tap("finger.1.1", 2 * MS, us);
      desk.tap("thumb.1.1", 2 * MS, us + 10 * MS);
      desk.wait(us + 300 * MS);
      assert.deepEqual(desk.heard, [...stroke("finger.1.1"), ...stroke("thumb.1.1")], `${us} µs`);
      assert.deepEqual([desk.signals.state, desk.signals.radio], ["ACTIVE", "on"]);
    });
  });
}

/** The second leaves the radio to be stopped for the sleep itself. */
for (const settings of [
  { idle: 2000, drowsy: 4000, sleep: 6000 },
  { idle: 2000, drowsy: 60_000, sleep: 6000 },
]) {
  const from = settings.drowsy < settings.sleep ? "DROWSY" : "IDLE";

  test(`a key around the step from ${from} into deep sleep arrives once`, async () => {
    const desk = await openDesk("keyboard-eco", { settings });
    approach(desk, "state", "SLEEP", 2 * MS);
    const boots = new Set();
    desk.forEach(spread(0, 10 * MS, 100), (us) => {
      desk.tap("finger.1.1", 100 * MS, us, 3 * MS);
      desk.wait(us + 300 * MS);
      assert.deepEqual(desk.heard, stroke("finger.1.1"), `${us} µs`);
      assert.deepEqual([desk.signals.state, desk.signals.led0], ["ACTIVE", "#1a1a1a"]);
      boots.add(desk.signals.boots);
    });
    assert.deepEqual([...boots], [1, 2]);
  });

  test(`so does one at each ESP-IDF call on the way from ${from}, and the next sleep works`, async () => {
    let calls = 0;
    let pressAt = Infinity;
    const beforeCall = () => {
      if (calls++ !== pressAt) return;
      desk.device.setContact("thumb.2.2", true);
      desk.world.at(desk.world.now + 100 * MS, () => desk.device.setContact("thumb.2.2", false));
    };
    const desk = await openDesk("keyboard-eco", { settings, beforeCall });
    approach(desk, "state", "SLEEP", MS);
    const rewind = desk.mark();
    calls = 0;
    assert.ok(desk.timeUntil("chip", "deep-sleep", 20 * MS) < Infinity);
    const places = Array.from({ length: calls }, (_, i) => i);
    assert.ok(places.length > 50);
    rewind();

    desk.forEach(places, (place) => {
      [calls, pressAt] = [0, place];
      desk.wait(400 * MS);
      assert.deepEqual(desk.heard, stroke("thumb.2.2"), `call ${place}`);
      desk.tap("finger.3.0");
      desk.wait(6.2 * SECOND);
      assert.equal(desk.signals.chip, "deep-sleep", `call ${place}`);
      desk.tap("finger.0.5", 100 * MS);
      desk.wait(400 * MS);
      assert.deepEqual(desk.heard.slice(2), [...stroke("finger.3.0"), ...stroke("finger.0.5")]);
    });
  });
}
