import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { chooseContents } from "../../tools/embed/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { packagePath } from "../../tools/root.js";
import { Device } from "../../tools/sim/device.js";
import { World } from "../../tools/sim/world.js";
import { SECOND } from "../../tools/text/units.js";

const MOTION = 1;
const LAMP = 2;
const example = (name) => packagePath("examples", "night-light", name);

for (const chip of ["esp32c6", "esp32s3"] as const) {
  test(`the night light follows its sensor on the ${chip}`, async () => {
    const { board, image } = await chooseContents({
      chip,
      board: example(`${chip}.json`),
      policy: example("night-light.ts"),
    });
    const application = { "main.c": readFileSync(example("main/main.c"), "utf8") };
    const firmware = await buildFirmware(chip, { application });
    const world = new World();
    const device = new Device(world, { board, firmware, policy: image.bytes });
    const after = (seconds, motion) => {
      device.chip.pads.tie(MOTION, motion);
      world.runFor(seconds * SECOND);
      const { chip: power, boots } = device.signals;
      return `${power}, boot ${boots}, ${["dark", "lit"][device.chip.pads.at(LAMP).drive] ?? "floating"}`;
    };

    device.setPower(true);
    assert.equal(after(50, 0), "on, boot 1, lit");
    assert.equal(after(2, 1), "on, boot 1, lit");
    assert.equal(after(59, 0), "on, boot 1, lit", "a movement starts the minute again");
    assert.equal(after(2, 0), "deep-sleep, boot 1, dark");
    assert.equal(after(3600, 0), "deep-sleep, boot 1, dark");
    assert.equal(after(1, 1), "on, boot 2, lit");
    assert.equal(after(200, 1), "on, boot 2, lit", "a sensor that stays high keeps it lit");
    assert.equal(after(59, 0), "on, boot 2, lit", "its interrupt outlives the refused sleeps");
    assert.equal(after(2, 0), "deep-sleep, boot 2, dark");
    assert.deepEqual(device.violations, []);
  });
}
