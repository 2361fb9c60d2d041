import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadBoard } from "../../tools/board/load.js";
import { Agenda } from "../../tools/sim/agenda.js";
import { Meter } from "../../tools/sim/energy/meter.js";
import { MAX_STEPS } from "../../tools/sim/energy/profile.js";
import { near, sum } from "./near.js";

const US_PER_HOUR = 3.6e9;

function meterWith(measured = {}) {
  const agenda = new Agenda();
  const board = { ...loadBoard("xiao-c6-pulser"), currents: { measured } };
  return { agenda, meter: new Meter(agenda, board, true) };
}

function areaOf({ profile: { startUs, ma }, durationUs }) {
  const areas = ma.map((level, i) => level * ((startUs[i + 1] ?? durationUs) - startUs[i]));
  return sum(areas) / US_PER_HOUR;
}

test("states, parts and the profile each add up to the charge, whenever it is asked for", () => {
  const change = fc.record({
    state: fc.constantFrom("A", "B", "Measured"),
    part: fc.constantFrom("x", "y"),
    ma: fc.integer({ min: 1, max: 300 }),
    burstUs: fc.nat(1000),
    us: fc.oneof(fc.integer({ min: 1, max: 500 }), fc.integer({ min: 1, max: 1e9 })),
    asks: fc.boolean(),
  });
  const property = fc.property(fc.array(change, { minLength: 1 }), (changes) => {
    const { agenda, meter } = meterWith({ measured: { ma: 7 } });
    const levels = { x: 0, y: 0 };
    let charge = 0;
    for (const { state, part, ma, burstUs, us, asks } of changes) {
      meter.enter(state);
      meter.set(meter.part(part), (levels[part] = ma));
      meter.add(meter.part(part), 50, burstUs);
      charge += state === "Measured" ? 7 * us : (levels.x + levels.y) * us + 50 * burstUs;
      agenda.runUntil(agenda.now + us);
      if (asks) meter.report();
    }
    const report = meter.report();
    const totals = [report.byState, report.byPart].map((shares) => sum(shares.map((s) => s.mah)));
    for (const mah of [meter.mah, report.mah, areaOf(report), ...totals]) {
      near(mah, charge / US_PER_HOUR, 1e-9);
    }
    assert.equal(report.durationUs, agenda.now);
  });
  fc.assert(property, { seed: 1 });
});

test("a long run's profile stays bounded, and loses no charge", () => {
  const { agenda, meter } = meterWith();
  for (let i = 0; i < 3 * MAX_STEPS; i++) {
    meter.set(meter.part("x"), i % 2 === 0 ? 100 : 1);
    agenda.runUntil(agenda.now + 1000);
  }
  const report = meter.report();
  assert.ok(report.profile.ma.length <= MAX_STEPS);
  assert.ok(report.profile.resolutionUs > 1000);
  near(areaOf(report), report.mah, 1e-9);
});

test("a burst is not smeared over the quiet after it", () => {
  const { agenda, meter } = meterWith();
  meter.set(meter.part("x"), 0.01);
  meter.add(meter.part("x"), 300, 1000);
  agenda.runUntil(60e6);
  const { startUs, ma } = meter.report().profile;
  assert.ok(startUs.at(-1) <= 1000);
  near(ma.at(-1), 0.01);
});

test("a board's and a policy's names cannot pass for the chip's own", () => {
  const { agenda, meter } = meterWith({ off: { ma: 5 } });
  agenda.runUntil(US_PER_HOUR);
  meter.enterPolicyState("deep-sleep");
  meter.set(meter.part("cpu"), 1);
  meter.set(meter.load("cpu"), 2);
  agenda.runUntil(2 * US_PER_HOUR);
  assert.equal(meter.mah, 3);
  assert.equal(meter.timeIn("deep-sleep"), 0);
});
