import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import "../../tools/extensions/index.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import { Simulation } from "../../tools/scenario/simulation.js";
import { Agenda } from "../../tools/sim/agenda.js";
import { MS, SECOND } from "../../tools/text/units.js";

test("alarms ring in order of time, then of setting, and only as last set", () => {
  const setting = fc.tuple(fc.nat(7), fc.oneof(fc.nat(5), fc.constant(Infinity)));
  const property = fc.property(fc.array(setting, { maxLength: 40 }), (settings) => {
    const agenda = new Agenda();
    const rung = [];
    const alarms = Array.from({ length: 8 }, (_, id) =>
      agenda.alarm(() => rung.push([id, agenda.now])),
    );
    for (const [id, time] of settings) alarms[id].at(time);
    agenda.runUntil(10);
    const live = settings
      .filter(([id, time], i) => time < Infinity && !settings.slice(i + 1).some(([o]) => o === id))
      .map((pair) => [...pair]);
    assert.deepEqual(
      rung,
      live.sort((a, b) => a[1] - b[1]),
    );
  });
  fc.assert(property, { seed: 1 });
});

for (const [name, policyName, input] of [
  ["leaf-s3-keyboard", "keyboard-eco", "finger.1.1"],
  ["xiao-c6-pulser", "pulser", "button"],
]) {
  test(`${policyName} goes on from a snapshot exactly as it did the first time`, async () => {
    const board = loadBoard(name);
    const [policy, firmware] = [await loadPolicy(policyName), await loadFirmware(board.chip)];
    const presets = new Map(Object.entries({ sleep: 4000, session: 4000 }));
    const simulation = new Simulation({ board, policy, firmware, presets });
    const { device, world } = simulation;
    let changes = [];
    device.on("signal", (...change) => changes.push([world.now, ...change]));
    const goOn = () => {
      changes = [];
      for (const us of [300 * MS, 7 * SECOND, SECOND]) {
        simulation.apply({ kind: "tap", input, forUs: 100 * MS, bounceUs: 3 * MS });
        world.runFor(us);
      }
      return [changes, device.counters(), device.energy()];
    };
    // While it boots, while it runs, and in deep sleep.
    for (const waitUs of [100 * MS, 1234 * MS, 20 * SECOND]) {
      world.runFor(waitUs);
      const snapshot = world.snapshot();
      const first = goOn();
      assert.ok(changes.some(([, , value]) => value === "deep-sleep"));
      world.restore(snapshot);
      assert.deepEqual(goOn(), first);
    }
  });
}
