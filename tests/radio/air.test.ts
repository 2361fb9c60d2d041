/** Which frames get from one modelled radio to another, and what they cost. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadBoard } from "../../tools/board/load.js";
import { Air, BROADCAST, type Interference } from "../../tools/sim/air.js";
import { World } from "../../tools/sim/world.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { peer, Radio, RATE_6M } from "./radio.js";

const ARRIVED = ["from 1 to 2: 42 of 1"];

function pair(senderKey = 0, receiverKey = senderKey) {
  const world = new World();
  const board = loadBoard("leaf-s3-keyboard");
  const [a, b] = [1, 2].map(() => new Radio(world, board).upTo("esp-now"));
  a.call("esp_now_add_peer", peer(b.mac, { key: senderKey }));
  if (receiverKey) b.call("esp_now_add_peer", peer(a.mac, { key: receiverKey }));
  /** What the sender is told, and what the receiver gets. */
  const exchange = (to = b.mac) => {
    a.send(to);
    world.runFor(50 * MS);
    assert.deepEqual([...a.broken, ...b.broken], []);
    return [a.log.splice(0).join(), b.log.splice(0)];
  };
  return { world, a, b, exchange };
}

function chargeOf({ device }: Radio, part: string) {
  return device.energy().byPart.find(({ name }) => name === part)?.mah ?? 0;
}

test("a frame in the clear arrives from a stranger, and an encrypted one needs both keys", () => {
  assert.deepEqual(pair().exchange(), ["reached 2", ARRIVED]);
  assert.deepEqual(pair(7).exchange(), ["reached 2", ARRIVED]);
  assert.deepEqual(pair(7, 0).exchange(), ["reached 2", []]);
  assert.deepEqual(pair(7, 8).exchange(), ["reached 2", []]);
  const { a, exchange } = pair(7);
  a.call("esp_now_set_pmk", new Uint8Array(16).fill(1));
  a.call("esp_now_del_peer", "02:ca:70:00:00:02");
  a.call("esp_now_add_peer", peer("02:ca:70:00:00:02", { key: 7 }));
  assert.deepEqual(exchange(), ["reached 2", []]);
});

test("the channel must match, and a stop forgets it", () => {
  const { a, b, exchange } = pair();
  a.call("esp_wifi_set_channel", 6);
  assert.deepEqual(exchange(), ["missed 2", []]);
  b.call("esp_wifi_set_channel", 6);
  assert.deepEqual(exchange(), ["reached 2", ARRIVED]);
  a.call("esp_wifi_stop");
  a.call("esp_wifi_start");
  assert.deepEqual(exchange(), ["missed 2", []]);
});

test("a board's RF switch has to be powered, on either side", () => {
  const world = new World();
  const switched = { ...loadBoard("leaf-s3-tower"), roles: loadBoard("xiao-c6-tower").roles };
  const [a, b] = [new Radio(world), new Radio(world, switched)].map((radio) =>
    radio.upTo("esp-now"),
  );
  for (const [from, to] of [
    [a, b],
    [b, a],
  ]) {
    from.call("esp_now_add_peer", peer(to.mac));
    from.send(to.mac);
  }
  world.runFor(SECOND);
  assert.deepEqual([a.log, b.log], [["missed 2"], ["missed 1"]]);
});

test("a broadcast counts as a success, heard or not", () => {
  const { a, b, exchange } = pair();
  a.call("esp_now_add_peer", peer(BROADCAST));
  assert.deepEqual(exchange(BROADCAST), ["reached 255", ["from 1 to 255: 42 of 1"]]);
  b.device.setPower(false);
  assert.deepEqual(exchange(BROADCAST), ["reached 255", []]);
});

test("a closed window hears nothing and costs nothing, until a wake-up is forced", () => {
  const { world, b, exchange } = pair();
  b.call("esp_now_set_wake_window", 0);
  const before = chargeOf(b, "radio receive");
  assert.deepEqual(exchange(), ["missed 2", []]);
  assert.equal(chargeOf(b, "radio receive"), before);
  b.call("esp_wifi_force_wakeup_acquire");
  assert.deepEqual(exchange(), ["missed 2", []], "the RF part is still warming up");
  assert.deepEqual(exchange(), ["reached 2", ARRIVED]);
  b.call("esp_wifi_force_wakeup_release");
  world.runFor(MS);
  assert.deepEqual(exchange(), ["missed 2", []]);
});

test("a window is open for its share of the interval, and always in the default mode", () => {
  const { world, b } = pair();
  const overOneSecond = () => {
    const before = chargeOf(b, "radio receive");
    world.runFor(SECOND);
    return chargeOf(b, "radio receive") - before;
  };
  const always = overOneSecond();
  b.call("esp_now_set_wake_window", 25);
  assert.equal((overOneSecond() / always).toFixed(3), "1.000");
  b.call("esp_wifi_connectionless_module_set_wake_interval", 100);
  assert.equal((overOneSecond() / always).toFixed(3), "0.250");
});

test("a listening chip draws the datasheet's 88 mA at any clock", () => {
  const { world, b } = pair();
  for (const mhz of [80, 240]) {
    b.call("esp_pm_configure", Uint32Array.of(mhz, mhz, 0));
    const total = () => chargeOf(b, "cpu") + chargeOf(b, "radio receive");
    const before = total();
    world.runFor(SECOND);
    assert.equal(((total() - before) * 3600).toFixed(1), "88.0");
  }
});

test("sending is charged for its time on the air, and seven times over when it fails", () => {
  const { a, b, exchange } = pair();
  const microseconds = () => {
    const before = chargeOf(a, "radio transmit");
    exchange();
    return Math.round(((chargeOf(a, "radio transmit") - before) * 3600 * SECOND) / (340 - 88));
  };
  assert.equal(microseconds(), 192 + 44 * 8);
  a.call("esp_now_set_peer_rate_config", b.mac, RATE_6M);
  assert.equal(microseconds(), 89);
  b.device.setPower(false);
  assert.equal(microseconds(), 7 * 89);
});

test("a frame that is on the air when ESP-NOW stops goes nowhere, and nobody is told", () => {
  const { world, a, b } = pair();
  a.send(b.mac);
  a.call("esp_now_deinit");
  world.runFor(SECOND);
  assert.deepEqual([a.log, b.log], [[], []]);
});

test("each kind of interference", () => {
  const under = (interference: Partial<Interference>) => {
    const { world, exchange } = pair();
    world.shared(Air).disturb(interference);
    return exchange();
  };
  assert.deepEqual(under({ loss: 1 }), ["missed 2", []]);
  assert.deepEqual(under({ acknowledgementLoss: 1 }), ["missed 2", ARRIVED]);
  assert.deepEqual(under({ duplication: 1 }), ["reached 2", [...ARRIVED, ...ARRIVED]]);

  const { world, a, b } = pair();
  world.shared(Air).disturb({ reordering: 0.5 });
  for (let size = 10; size < 20; size++) a.send(b.mac, size);
  world.runFor(SECOND);
  assert.equal(new Set(b.log).size, 10);
  assert.notDeepEqual(b.log, b.log.toSorted());
});

test("esp_random repeats at every boot unless the radio is on", () => {
  const radio = new Radio();
  const drawAfterBoot = (stage: "off" | "started") => {
    radio.device.reset("pin");
    radio.world.runFor(SECOND);
    return radio.upTo(stage).call("esp_random");
  };
  assert.equal(drawAfterBoot("off"), drawAfterBoot("off"));
  assert.notEqual(drawAfterBoot("started"), drawAfterBoot("started"));
});
