import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Unit } from "../../tools/abi/constants.js";
import { parseSetting } from "../../tools/image/settings.js";
import { formatDuration, parseDuration, parseVoltage } from "../../tools/text/units.js";

test("times in their usual spellings", () => {
  const seconds = {
    "90s": 90,
    "1h30m": 5400,
    "10.25s": 10.25,
    "2d": 172800,
    "30 s": 30,
    "3min": 180,
    "3MIN": 180,
    "1 h 30 min": 5400,
    "1,5s": 1.5,
    "0,250s": 0.25,
    ".5s": 0.5,
    "8h0.3s": 28800.3,
    "250ms": 0.25,
    "2 Hours": 7200,
    "0": 0,
  };
  for (const [text, value] of Object.entries(seconds))
    assert.equal(parseDuration(text), Math.round(value * 1e6), text);
});

test("a time that could mean two things is refused", () => {
  assert.throws(() => parseDuration("1,500s"), /ambiguous. Write 1500 or 1.500/);
  assert.throws(() => parseDuration("1h30"), /needs a unit after 30/);
  assert.throws(() => parseDuration("30s1m"), /from large to small/);
  assert.throws(() => parseDuration("3mni"), /Did you mean/);
  for (const text of ["", "s", "-5s", "1.2.3s", "1:30", "1e3s"])
    assert.throws(() => parseDuration(text), { name: "InputError" }, text);
});

test("every time is read back as it was written", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 0, max: 3e14 }),
      (us) => parseDuration(formatDuration(us)) === us,
    ),
    { seed: 1, numRuns: 2000 },
  );
});

test("voltages", () => {
  for (const text of ["3.1V", "3,1V", "3.1 v", "3100mV", "3,100 V"])
    assert.equal(parseVoltage(text), 3100, text);
  assert.throws(() => parseVoltage("3.1"), /not a voltage/);
  assert.throws(() => parseVoltage("3,100mV"), /ambiguous/);
});

test("a setting is refused with its range, or with the nearest name", () => {
  const settings = [{ name: "idle", min: 1000, max: 86_400_000, unit: Unit.Milliseconds }];
  assert.deepEqual(parseSetting(settings, "IDLE", "1s"), { name: "idle", value: 1000 });
  assert.deepEqual(parseSetting(settings, "idle", "24h"), { name: "idle", value: 86_400_000 });
  for (const text of ["999ms", "24h1ms", "soon"])
    assert.throws(() => parseSetting(settings, "idle", text), /idle ranges from 1s to 24h/);
  assert.throws(() => parseSetting(settings, "idel", "5s"), /Did you mean "idle"/);
});
