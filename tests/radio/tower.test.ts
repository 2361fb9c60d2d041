/** Keyboards and the tower's own firmware, each on a simulated chip. */
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import fc from "fast-check";
import { loadPolicy } from "../../tools/build/index.js";
import { Keyboard } from "../../tools/keyboard/model/keyboard.js";
import * as ask from "../../tools/link/operations.js";
import { presetSetting } from "../../tools/link/stored-settings.js";
import { Air, BROADCAST, type Frame } from "../../tools/sim/air.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { POLICIES, QUICK, stroke } from "../keyboard/desk.js";
import { gestures, Typist } from "../keyboard/typist.js";
import { type Bench, boot } from "../update/bench.js";

const [WHITE, BLUE, GREEN] = ["#1a1a1a", "#00001a", "#001a00"];
const keyOf = (byte: number) => new Uint8Array(16).fill(byte);

async function bootTower(board = "xiao-c6-tower") {
  const tower = await boot(board);
  tower.device.setUsb("host");
  return tower;
}

async function bootKeyboard({ world }: Bench, name: string, settings = {}) {
  const bench = await boot("leaf-s3-keyboard", {
    world,
    policy: await loadPolicy(name),
    beforeBoot(device) {
      for (const [setting, value] of Object.entries<number>(settings))
        presetSetting(device, setting, value);
    },
  });
  return Object.assign(bench, { inputs: new Keyboard(bench.device) });
}

/** What `catnap pair` does. */
function pair(tower: Bench, device: Bench, key = keyOf(1), devicesKey = key) {
  tower.link.run(ask.pair(device.address, key, false));
  device.link.run(ask.pair(tower.address, devicesKey, true));
  tower.world.runFor(SECOND);
}

async function paired(policy: string, settings = {}, board?: string) {
  const tower = await bootTower(board);
  const keyboard = await bootKeyboard(tower, policy, settings);
  pair(tower, keyboard);
  return { tower, keyboard, world: tower.world };
}

/** The input that the tower has printed since the last call. */
function printed(tower: Bench) {
  tower.assertSound();
  return tower.log.splice(0).filter((line) => /^\d (press|release|scroll|mouse|data) /.test(line));
}

const from = (peer: number, lines: string[]) => lines.map((line) => `${peer} ${line}`);

function type(keyboard: Bench, key: string) {
  keyboard.tap(key);
  keyboard.world.runFor(300 * MS);
  keyboard.assertSound();
}

for (const board of ["xiao-c6-tower", "leaf-s3-tower"]) {
  test(`${board} prints each kind of input`, async () => {
    const { tower, keyboard, world } = await paired("keyboard", {}, board);
    type(keyboard, "thumb.1.2");
    keyboard.inputs.scroll(-1);
    world.runFor(100 * MS);
    keyboard.inputs.setStick(30, -10);
    world.runFor(100 * MS);
    assert.deepEqual(
      printed(tower),
      from(0, [...stroke("thumb.1.2"), "scroll -1", "mouse 30 -10"]),
    );
  });
}

describe("pairing", () => {
  test("nothing is sent before it, and afterwards everything is encrypted", async () => {
    const tower = await bootTower();
    const frames: Frame[] = [];
    tower.world.shared(Air).tap((frame) => frames.push(frame));
    const keyboard = await bootKeyboard(tower, "keyboard");
    type(keyboard, "finger.0.0");
    tower.world.runFor(2 * SECOND);
    assert.equal(frames.length, 0);
    assert.match(keyboard.log.join("\n"), /not paired with a tower[^]*dropped 2 inputs/);

    pair(tower, keyboard);
    keyboard.powerCycle();
    tower.powerCycle();
    type(keyboard, "finger.0.1");
    assert.deepEqual(printed(tower), from(0, stroke("finger.0.1")));
    assert.ok(frames.length > 4 && frames.every(({ key, to }) => key !== "" && to !== BROADCAST));
  });

  test("with different keys nothing gets through, and the keyboard says what to check", async () => {
    const tower = await bootTower();
    const keyboard = await bootKeyboard(tower, "keyboard");
    pair(tower, keyboard, keyOf(1), keyOf(2));
    type(keyboard, "finger.0.0");
    assert.deepEqual(printed(tower), []);
    assert.match(keyboard.log.join("\n"), /the tower does not answer: check .* pairing/);
  });

  test("a keyboard that the tower has forgotten is not heard", async () => {
    const { tower, keyboard } = await paired("keyboard");
    tower.link.run(ask.forgetPeers());
    type(keyboard, "finger.0.0");
    assert.deepEqual(printed(tower), []);
  });

  test("a sensor's report is printed beside a keyboard's input", async () => {
    const { tower, world } = await paired("keyboard");
    const sensor = await boot("xiao-c6-sensor", { world });
    pair(tower, sensor, keyOf(2));
    sensor.powerCycle();
    assert.match(printed(tower).join(), /^1 data [0-9a-f]{16}/);
  });
});

for (const policy of POLICIES) {
  describe(policy, () => {
    test("random typing through bad air is printed once and in order", async () => {
      const { tower, keyboard, world } = await paired(policy, QUICK);
      const interference = {
        loss: 0.2,
        acknowledgementLoss: 0.1,
        duplication: 0.2,
        reordering: 0.2,
      };
      world.shared(Air).disturb(interference);
      const typist = new Typist(keyboard.device, keyboard.inputs);
      typist.make({ pauseMs: 0, key: "finger.0.0" });
      for (const gesture of fc.sample(gestures, { seed: 1, numRuns: 600 })) typist.make(gesture);
      typist.letGo();
      world.runFor(2 * SECOND);
      assert.deepEqual(printed(tower), from(0, typist.made));
      keyboard.assertSound();
    });

    test("both halves show a layer and caps lock that either of them selects", async () => {
      const { tower, keyboard: left, world } = await paired(policy);
      const right = await bootKeyboard(tower, policy);
      pair(tower, right, keyOf(2));
      const shown = () => [left, right].map(({ device }) => device.signals.led1);
      const elsewhereUs = policy === "keyboard" ? 0 : 1900 * MS;
      assert.deepEqual(shown(), [WHITE, WHITE]);

      left.device.setContact("thumb.3.0", true);
      world.runFor(100 * MS);
      assert.equal(left.device.signals.led1, BLUE);
      world.runFor(elsewhereUs);
      assert.deepEqual(shown(), [BLUE, BLUE]);
      right.device.setContact("thumb.3.1", true);
      world.runFor(100 * MS + elsewhereUs);
      assert.deepEqual(shown(), [GREEN, GREEN]);
      assert.deepEqual(printed(tower), ["0 press thumb.3.0", "1 press thumb.3.1"]);

      const levels = new Set();
      left.device.on("signal", (name, value) => name === "led0" && levels.add(value));
      type(right, "finger.2.0");
      world.runFor(5 * SECOND);
      assert.ok(levels.has("#000000") && levels.has(GREEN) && levels.size > 20);
    });

    test("a tower that restarts gets what is held, and what was typed meanwhile", async () => {
      const { tower, keyboard, world } = await paired(policy);
      keyboard.device.setContact("thumb.3.0", true);
      world.runFor(100 * MS);
      printed(tower);
      tower.device.reset("pin");
      type(keyboard, "finger.1.1");
      world.runFor(SECOND);
      assert.deepEqual(printed(tower), from(0, ["press thumb.3.0", ...stroke("finger.1.1")]));

      // A keyboard that hears the tower's first status does not wait for its next keep-alive.
      type(keyboard, "finger.1.1");
      printed(tower);
      tower.device.reset("pin");
      world.runFor((policy === "keyboard" ? 450 : 1000) * MS);
      assert.deepEqual(printed(tower), ["0 press thumb.3.0"]);
      assert.equal(keyboard.device.signals.led1, BLUE);
    });

    test("a keyboard that restarts, or falls silent, leaves no key down", async () => {
      const { tower, keyboard, world } = await paired(policy);
      for (const restart of [true, true, false]) {
        keyboard.device.setContact("finger.1.1", true);
        world.runFor(10 * SECOND);
        assert.deepEqual(printed(tower), ["0 press finger.1.1"]);
        keyboard.device.setPower(false);
        keyboard.device.setContact("finger.1.1", false);
        keyboard.device.setPower(restart);
        world.runFor((restart ? 1 : 5) * SECOND);
        assert.deepEqual(printed(tower), ["0 release finger.1.1"]);
      }
    });

    test("after an outage, old strokes are dropped, and held keys made up for", async () => {
      const { tower, keyboard, world } = await paired(policy);
      const air = world.shared(Air);
      keyboard.device.setContact("finger.0.0", true);
      world.runFor(100 * MS);
      air.disturb({ loss: 1 });
      keyboard.device.setContact("finger.0.0", false);
      keyboard.device.setContact("finger.0.1", true);
      keyboard.device.setContact("finger.0.2", true);
      type(keyboard, "finger.0.3");
      world.runFor(2 * SECOND);
      keyboard.device.setContact("finger.0.2", false);
      type(keyboard, "finger.0.4");
      air.disturb({ loss: 0 });
      world.runFor(300 * MS);
      const expected = [...stroke("finger.0.0"), "press finger.0.1", ...stroke("finger.0.4")];
      assert.deepEqual(printed(tower), from(0, expected));
      assert.match(keyboard.log.join("\n"), /dropped 5 inputs/);
    });

    test("a new channel works once both sides have it", async () => {
      const { tower, keyboard, world } = await paired(policy);
      keyboard.link.run(ask.set("channel", 13));
      type(keyboard, "finger.0.0");
      assert.deepEqual(printed(tower), []);
      tower.link.run(ask.set("channel", 13));
      world.runFor(SECOND);
      assert.deepEqual(printed(tower), from(0, stroke("finger.0.0")));
    });
  });
}

test("six keyboards that type at the same moment all get through", async () => {
  const tower = await bootTower();
  const keyboards = [];
  for (let peer = 0; peer < 6; peer++) {
    keyboards.push(await bootKeyboard(tower, POLICIES[peer % 2]));
    pair(tower, keyboards[peer], keyOf(peer + 1));
  }
  for (const closed of [true, false]) {
    for (const { device } of keyboards) device.setContact("thumb.3.2", closed);
    tower.world.runFor(50 * MS);
    const verb = closed ? "press" : "release";
    assert.deepEqual(
      printed(tower).sort(),
      keyboards.map((_, peer) => `${peer} ${verb} thumb.3.2`),
    );
  }
});
