import assert from "node:assert/strict";
import { test } from "node:test";
import { Unit } from "../../tools/abi/constants.js";
import { loadPolicy } from "../../tools/build/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import * as ask from "../../tools/link/operations.js";
import { Nvs } from "../../tools/sim/chip/nvs.js";
import { SECOND } from "../../tools/text/units.js";
import { type Bench, boot, variant } from "./bench.js";

const BOARD = "xiao-c6-tower";
const tower = await loadPolicy("tower");

/** The tower's policy, with its one setting in another unit. */
const inUnit = (unit: Unit, max = 11) =>
  variant(tower, `unit-${unit}`, { settings: [{ ...tower.settings[0], unit, max }] });

const set = (bench: Bench, value: number) => bench.link.run(ask.set("channel", value));
const nvsOf = ({ device }: Pick<Bench, "device">) => device.chip.find(Nvs);
const withOldValue = (value: number) =>
  boot(BOARD, {
    policy: inUnit(Unit.Count),
    beforeBoot: (device) => nvsOf({ device }).preset("catnap.v1", "channel", value),
  });

test("each unit has a value of its own under one name", async () => {
  const bench = await boot(BOARD);
  const units = [Unit.Count, Unit.Milliseconds, Unit.Percent, Unit.Millivolts];
  for (const unit of units) {
    bench.push(inUnit(unit));
    assert.equal(bench.setting("channel"), 1);
    set(bench, 5);
    set(bench, 6 + unit);
  }
  bench.powerCycle();
  for (const unit of units) {
    bench.push(inUnit(unit));
    assert.equal(bench.setting("channel"), 6 + unit);
  }
  bench.assertSound();
});

test("a value of format 1 takes the unit of the first policy that reads it", async () => {
  const bench = await withOldValue(9);
  assert.equal(bench.setting("channel"), 9);
  bench.push(inUnit(Unit.Percent));
  assert.equal(bench.setting("channel"), 1);
  bench.link.run(ask.rollback(true));
  assert.equal(bench.setting("channel"), 9);
  bench.assertSound();
});

test("one that the first policy cannot take waits for one that can", async () => {
  const bench = await withOldValue(13);
  assert.equal(bench.setting("channel"), 1);
  bench.push(inUnit(Unit.Percent, 13));
  assert.equal(bench.setting("channel"), 13);
});

test("clearing the settings clears those of format 1 too", async () => {
  const beforeBoot = (device) => {
    nvsOf({ device }).preset("catnap.v1", "intensity", 30);
    device.setContact("button", true);
  };
  const bench = await boot("xiao-c6-pulser", { beforeBoot });
  assert.equal(bench.setting("intensity"), 30);
  bench.world.runFor(11 * SECOND);
  bench.device.setContact("button", false);
  bench.world.runFor(5 * SECOND);
  bench.powerCycle();
  assert.equal(bench.setting("intensity"), 65);
  bench.assertSound();
});

const application = {
  "main.c": `#include "catnap.h"
    void app_main(void) { ESP_ERROR_CHECK(catnap_start()); }`,
};

function spoil(damage: Partial<Nvs["state"]>) {
  return (device) => {
    nvsOf({ device }).preset("application", "calibration", 42);
    Object.assign(nvsOf({ device }).state, damage);
  };
}

for (const [damage, code] of [
  [{ unreadable: "no-free-pages" }, "0x110d"],
  [{ unreadable: "new-version" }, "0x1110"],
  [{ isFull: true }, "0x1105"],
] as const) {
  test(`with NVS at fault (${code}), the component runs on defaults and erases nothing`, async () => {
    const firmware = await buildFirmware("esp32c6", { application });
    const bench = await boot("xiao-c6-pulser", { firmware, beforeBoot: spoil(damage) });
    assert.match(bench.log.join("\n"), new RegExp(`NVS cannot be used \\(${code}\\)`));
    assert.equal(bench.device.signals.state, "SESSION");
    assert.throws(() => bench.link.run(ask.set("intensity", 30)), /NVS could not be written/);
    assert.equal(bench.setting("intensity"), 30);
    assert.equal(bench.push(variant(await loadPolicy("pulser"), "pushed")).policy, "pushed");
    assert.equal(nvsOf(bench).state.values.get("application/calibration"), 42);
    bench.assertSound();
  });
}

test("the reference firmware erases an NVS that is unreadable, and stores again", async () => {
  const bench = await boot(BOARD, { beforeBoot: spoil({ unreadable: "no-free-pages" }) });
  set(bench, 6);
  bench.powerCycle();
  assert.equal(bench.setting("channel"), 6);
  bench.assertSound();
});
