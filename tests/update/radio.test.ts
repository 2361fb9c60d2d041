/** Updates over ESP-NOW, through a gateway on USB. No device here is paired with its gateway. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import type { Outcome, Request } from "../../tools/link/client.js";
import * as ask from "../../tools/link/operations.js";
import { Phase, type Status } from "../../tools/link/protocol.js";
import { presetSetting } from "../../tools/link/stored-settings.js";
import { Air } from "../../tools/sim/air.js";
import { ModelledTower } from "../../tools/keyboard/model/tower.js";
import { MINUTE, MS, SECOND } from "../../tools/text/units.js";
import { type Bench, boot, FORGER, OWNER, recorded, replay, variant } from "./bench.js";

const keyboard = await loadPolicy("keyboard");
const eco = await loadPolicy("keyboard-eco");
const image = variant(keyboard, "pushed", { size: 4096 });

function keyboardNear({ world }: Bench, policy = keyboard, settings: Record<string, number> = {}) {
  return boot("leaf-s3-keyboard", {
    world,
    policy,
    beforeBoot(device) {
      new ModelledTower(device).peer.setChannel(settings.channel ?? 1);
      for (const [name, value] of Object.entries(settings)) presetSetting(device, name, value);
    },
  });
}

test("4 KiB arrive in under 5 s with 30% of frames lost, and others doubled or late", async (t) => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway);
  const { world } = gateway;
  const times = [];
  for (let seed = 1; seed <= 20; seed++) {
    world.shared(Air).disturb({ loss: 0.3, duplication: 0.2, reordering: 0.2, seed });
    const began = world.now;
    const next = variant(keyboard, `seed-${seed}`, { size: 4096 });
    const status = gateway.link.run(ask.push(next.bytes, OWNER), target.byRadio());
    assert.deepEqual([status.policy, status.changes], [next.name, seed]);
    times.push((world.now - began) / SECOND);
  }
  assert.ok(Math.max(...times) < 5, times.join());
  t.diagnostic(`simulated: ${Math.min(...times)} to ${Math.max(...times)} s`);
  target.assertSound();
  gateway.assertSound();
});

test("a rollback that is doubled and late goes back one policy, not two", async () => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway);
  target.install(image);
  target.push(eco);
  gateway.world.shared(Air).disturb({ loss: 0.3, duplication: 1, reordering: 0.5 });
  gateway.link.run(ask.rollback(false, OWNER), target.byRadio());
  gateway.world.runFor(SECOND);
  assert.equal(target.status().policy, "pushed");
});

test("a pulser is a gateway too: on any channel, on time, and with its radio off after", async () => {
  const gateway = await boot("xiao-c6-pulser");
  const target = await keyboardNear(gateway, keyboard, { channel: 6 });
  const rises: number[] = [];
  gateway.device.on("signal", (name, value) => {
    if (name === "motor_a" && value !== 0) rises.push(gateway.world.now);
  });
  const onItsOwnChannel = target.byRadio({ waitMs: 1000 });
  assert.throws(() => gateway.link.run(ask.status(), onItsOwnChannel), /no answer in 1 s/);
  gateway.link.run(ask.push(image.bytes, OWNER), target.byRadio({ channel: 6 }));
  gateway.world.runFor(2100 * MS);
  assert.deepEqual([target.device.signals.policy, gateway.device.signals.radio], ["pushed", "off"]);
  assert.ok(
    rises.length > 2 && rises.slice(1).every((at, i) => Math.abs(at - rises[i] - SECOND) < 3 * MS),
  );
  gateway.assertSound();
});

test("a list gets a result each, and a radio that is off is waited for up to the limit", async () => {
  const gateway = await boot("xiao-c6-tower");
  const soonDrowsy = { idle: 1000, drowsy: 2000 };
  const woken = await keyboardNear(gateway, keyboard, soonDrowsy);
  const drowsy = await keyboardNear(gateway, keyboard, soonDrowsy);
  const awake = await keyboardNear(gateway);
  const { world } = gateway;
  world.runFor(3 * SECOND);
  const results: string[] = [];
  for (const [name, bench] of Object.entries({ drowsy, woken, awake })) {
    const note = (outcome: Outcome<Status>) =>
      results.push(`${name}: ${outcome.ok ? outcome.value.policy : outcome.error.message}`);
    gateway.link.start(bench.byRadio({ waitMs: 8000 }), ask.push(image.bytes, OWNER), note);
  }
  world.runFor(4 * SECOND);
  assert.deepEqual(results, ["awake: pushed"]);
  woken.tap("finger.0.0");
  world.runFor(4 * SECOND);
  assert.match(results.join("\n"), /\nwoken: pushed\ndrowsy: no answer in 8 s/);
});

test("a receiver that is mostly off is reached, and goes back to being so", async (t) => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway, eco);
  const { world } = gateway;
  const waits = [];
  for (let round = 0; round < 8; round++) {
    world.runFor(4 * SECOND + round * 317 * MS);
    const began = world.now;
    gateway.link.run(ask.status(), target.byRadio({ waitMs: 60_000 }));
    waits.push((world.now - began) / SECOND);
  }
  t.diagnostic(`first answer after ${waits.join(", ")} s`);
  assert.ok(Math.max(...waits) < 10, waits.join());
  world.shared(Air).disturb({ loss: 0.3 });
  gateway.link.run(
    ask.push(variant(eco, "pushed").bytes, OWNER),
    target.byRadio({ waitMs: 60_000 }),
  );
  world.shared(Air).disturb({ loss: 0 });
  world.runFor(SECOND);
  const asleep = target.device.counters().lightSleepUs;
  world.runFor(10 * SECOND);
  assert.ok(target.device.counters().lightSleepUs - asleep > 9 * SECOND);
  target.assertSound();
});

test("such a receiver is reached even if the device has no peer to poll", async () => {
  const gateway = await boot("xiao-c6-tower");
  const target = await boot("leaf-s3-keyboard", { world: gateway.world, policy: eco });
  gateway.world.runFor(10 * SECOND);
  assert.equal(gateway.link.run(ask.status(), target.byRadio({ waitMs: 2100 })).peers, 0);
});

test("a sensor is caught when it wakes to report", async () => {
  const gateway = await boot("xiao-c6-tower");
  const { world } = gateway;
  const sensor = await boot("xiao-c6-sensor", { world, beforeBoot: (d) => new ModelledTower(d) });
  sensor.link.run(ask.set("interval", 5000));
  world.runFor(4 * SECOND);
  const next = variant(await loadPolicy("sensor"), "pushed");
  gateway.link.run(ask.push(next.bytes, OWNER), sensor.byRadio({ waitMs: 60_000 }));
  world.runFor(SECOND);
  assert.equal(sensor.device.signals.chip, "deep-sleep");
  sensor.assertSound();
});

test("by radio nothing changes without the owner's signature, and nothing pairs", async () => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway);
  target.push(image);
  const written = target.flash.state.operations;
  const attempts = [FORGER, undefined].flatMap((signer) => [
    ask.set("idle", 5000, signer),
    ask.rollback(true, signer),
  ]);
  for (const attempt of [...attempts, ask.push(eco.bytes, FORGER)]) {
    assert.throws(() => gateway.link.run<unknown>(attempt, target.byRadio()), /not the owner's/);
  }
  assert.throws(() => gateway.link.run(ask.forgetPeers(), target.byRadio()), /USB only/);
  assert.equal(target.flash.state.operations, written);
  assert.deepEqual([target.setting("idle"), target.status().policy], [180_000, "pushed"]);
});

test("a recorded setting cannot be played again, not after a power cut either", async () => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway);
  // Asked over USB before the radio is up, when the chip's random words repeat from boot to boot.
  const restart = () => {
    target.device.setPower(false);
    target.device.setPower(true);
    target.status();
  };
  restart();
  const sent: Request[] = [];
  gateway.link.run(recorded(ask.set("idle", 5000, OWNER), sent), target.byRadio());
  assert.equal(target.setting("idle"), 5000);
  gateway.link.run(ask.set("idle", 7000, OWNER), target.byRadio());
  assert.deepEqual(gateway.link.run(replay(sent), target.byRadio()), [Phase.Stale]);
  restart();
  assert.deepEqual(gateway.link.run(replay(sent), target.byRadio()), [Phase.Stale]);
  assert.equal(target.setting("idle"), 7000);
});

test("a transfer that falls silent keeps a device up for 30 s, and no longer", async () => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway, keyboard, { idle: 1000, drowsy: 4000, sleep: 5000 });
  target.push(eco);
  const large = variant(keyboard, "cut", { size: 32768 });
  gateway.link.run(recorded(ask.push(large.bytes, OWNER), [], 60), target.byRadio());
  gateway.world.runFor(29.5 * SECOND);
  assert.deepEqual([target.device.signals.chip, target.device.signals.radio], ["on", "on"]);
  gateway.world.runFor(1.5 * SECOND);
  assert.equal(target.device.signals.chip, "deep-sleep");
  target.assertSound();
});

test("endless unsigned requests cannot keep a device from sleeping", async () => {
  const gateway = await boot("xiao-c6-tower");
  const target = await keyboardNear(gateway, eco, { idle: 1000, drowsy: 4000, sleep: 5000 });
  function* pester() {
    while (gateway.world.now < MINUTE) yield* ask.status();
  }
  assert.throws(() => gateway.link.run(pester(), target.byRadio()), /stopped answering/);
  assert.ok(gateway.world.now > 10 * SECOND);
  assert.equal(target.device.signals.chip, "deep-sleep");
});

test("pairing over USB lets a keyboard reach a tower at once, and after a power cut", async () => {
  const tower = await boot("xiao-c6-tower");
  const half = await boot("leaf-s3-keyboard", { world: tower.world });
  const heard = () => {
    const before = tower.log.length;
    half.tap("finger.1.2");
    tower.world.runFor(3 * SECOND);
    return tower.log.slice(before).some((line) => line.includes("finger.1.2"));
  };
  assert.equal(heard(), false);
  const key = new Uint8Array(16).fill(7);
  tower.link.run(ask.pair(half.address, key, false));
  half.link.run(ask.pair(tower.address, key, true));
  assert.equal(heard(), true);
  tower.powerCycle();
  half.powerCycle();
  assert.equal(heard(), true);
  tower.link.run(ask.forgetPeers());
  assert.equal(heard(), false);
  tower.assertSound();
  half.assertSound();
});

test("a seventh peer and a group address are refused, and a known peer gets its new key", async () => {
  const tower = await boot("xiao-c6-tower");
  const pair = (address: string) => tower.link.run(ask.pair(address, new Uint8Array(16), false));
  for (const last of [1, 2, 3, 4, 5, 6, 3]) pair(`02:00:00:00:00:0${last}`);
  assert.throws(() => pair("02:00:00:00:00:07"), /six peers/);
  assert.equal(tower.status().peers, 6);
  tower.link.run(ask.forgetPeers());
  assert.throws(() => pair("ff:ff:ff:ff:ff:ff"), /bad address/);
  tower.assertSound();
});
