/** What a device accepts, and what it leaves alone when it does not. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { sha256 } from "@noble/hashes/sha2.js";
import { RoleKind } from "../../tools/abi/constants.js";
import { Trace } from "../../tools/abi/trace.js";
import { loadPolicy } from "../../tools/build/index.js";
import type { Request } from "../../tools/link/client.js";
import * as ask from "../../tools/link/operations.js";
import { Kind, Phase } from "../../tools/link/protocol.js";
import { ModelledTower } from "../../tools/keyboard/model/tower.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { boot, FORGER, OWNER, recorded, replay, variant, watchPulses } from "./bench.js";

const PULSER = "xiao-c6-pulser";
const KEYBOARD = "leaf-s3-keyboard";
const pulser = await loadPolicy("pulser");
const keyboard = await loadPolicy("keyboard");

function rehashed(change: (view: DataView) => void) {
  const bytes = Uint8Array.from(pulser.bytes);
  change(new DataView(bytes.buffer));
  bytes.set(sha256(bytes.subarray(0, -32)), bytes.length - 32);
  return bytes;
}

test("every refusal has its reason, writes nothing and leaves the pulses on time", async () => {
  const bench = await boot(PULSER);
  const pulses = watchPulses(bench);
  const written = bench.flash.state.operations;
  const changed = (changes: Parameters<typeof variant>[2]) => variant(pulser, "bad", changes).bytes;
  const renamed = Buffer.from(pulser.module);
  renamed.write("output_sex", renamed.indexOf("output_set"));
  const withStart = Buffer.from(
    "0061736d01000000010401600000030201000801000a040102000b", // an empty start function
    "hex",
  );
  const cases: [Uint8Array, RegExp][] = [
    [pulser.bytes.map((byte, at) => (at === 500 ? ~byte : byte)), /does not match its signed hash/],
    [pulser.bytes.slice(0, 1000), /does not match its signed hash/],
    [new Uint8Array(), /does not match its signed hash/],
    [changed({ size: 32769 }), /over 32 KiB/],
    [rehashed((view) => view.setUint8(0, 0)), /not a policy image/],
    [rehashed((view) => view.setUint16(4, 3, true)), /format is unknown/],
    [rehashed((view) => view.setUint16(6, 99, true)), /needs newer firmware.*: flash newer/],
    // Released firmware gives the same reason for an image with more than its 8 timers.
    [changed({ timerCount: 25 }), /states or timers.*: flash newer firmware/],
    [rehashed((view) => view.setUint32(12, 0xffffffff, true)), /wrong length/],
    [changed({ memoryBytes: 8192 }), /too much memory/],
    [changed({ roles: [{ name: "laser", kind: RoleKind.Output }] }), /no role laser/],
    [changed({ module: renamed }), /import/],
    [changed({ module: withStart }), /start/],
  ];
  for (const [image, reason] of cases)
    assert.throws(() => bench.push(image), reason, String(reason));
  assert.throws(() => bench.push(pulser, FORGER), /not the owner's/);

  assert.equal(bench.flash.state.operations, written);
  assert.equal(bench.traced(Trace.PolicyStarted).length, 1);
  bench.world.runFor(SECOND);
  assert.ok(pulses.length > 3);
  pulses.slice(1).forEach(({ at }, i) => assert.ok(Math.abs(at - pulses[i].at - 500) < 3));
  bench.assertSound();
});

test("size, signature, hash and needs are all checked before wasm3 sees a byte", async () => {
  const bench = await boot(PULSER);
  const junk = (changes = {}) =>
    variant(pulser, "junk", { module: new Uint8Array(99), ...changes });
  // This is what wasm3 says of it, and no other refusal below may come so far.
  assert.throws(() => bench.push(junk()), /malformed Wasm/);
  assert.throws(() => bench.push(Buffer.concat([junk().bytes, Buffer.alloc(32768)])), /32 KiB/);
  assert.throws(() => bench.push(junk(), FORGER), /not the owner's/);
  assert.throws(() => bench.push(junk().bytes.slice().fill(1, 16, 18)), /signed hash/);
  assert.throws(() => bench.push(junk({ memoryBytes: 4097 })), /too much memory/);
  const roles = [{ name: "button", kind: RoleKind.Output }];
  assert.throws(() => bench.push(junk({ roles })), /no role button/);
});

test("on the S3 the largest image goes in under 2 s, erasing included", async (t) => {
  const bench = await boot(KEYBOARD);
  const timed = (image: typeof keyboard) => {
    const began = bench.world.now;
    bench.push(image);
    return (bench.world.now - began) / MS;
  };
  const large = variant(keyboard, "large", { size: 32768 });
  const times = [large, large, large, keyboard].map(timed);
  assert.ok(Math.max(...times) < 2000, times.join());
  t.diagnostic(`simulated: ${times[2]} ms for 32 KiB, ${times[3]} ms for keyboard`);
  bench.assertSound();
});

test("the S3 refuses a policy that would outgrow its task's stack", async () => {
  const bench = await boot(KEYBOARD);
  assert.throws(() => bench.push(variant(keyboard, "deep", { nativeDepth: 2000 })), /more stack/);
});

test("a size over the limit is refused from the command, before its signature", async () => {
  const bench = await boot(PULSER);
  const sent: Request[] = [];
  const push = recorded(ask.push(new Uint8Array(1 << 20), OWNER), sent);
  assert.throws(() => bench.link.run(push), /over 32 KiB/);
  assert.deepEqual(
    sent.map(({ kind }) => kind),
    [Kind.Status, Kind.Command],
  );
  assert.equal(bench.verifications, 0);
});

test("the largest image goes in under 2 s at any point of a pulse, and stretches none", async () => {
  const bench = await boot(PULSER);
  const pulses = watchPulses(bench);
  for (let round = 0; round < 6; round++) {
    bench.world.runFor(SECOND + round * 90 * MS);
    const began = bench.world.now;
    assert.equal(bench.push(variant(pulser, "p".repeat(round + 1), { size: 32768 })).trial, true);
    assert.ok(bench.world.now - began < 2 * SECOND, `${bench.world.now - began} µs`);
  }
  assert.ok(pulses.length > 12 && pulses.every(({ ms = 0 }) => ms <= 251));
  assert.equal(bench.device.signals.boots, 1);
  bench.assertSound();
});

test("with the slowest flash, a push, a setting and a confirmation stretch no pulse", async () => {
  const bench = await boot(PULSER);
  bench.flash.state.eraseUs = 500 * MS;
  const pulses = watchPulses(bench);
  for (const name of ["one", "two", "three"]) bench.push(variant(pulser, name, { size: 32768 }));
  bench.link.run(ask.set("intensity", 40));
  bench.world.runFor(31 * SECOND);
  assert.equal(bench.status().trial, false);
  assert.ok(pulses.length > 60 && pulses.every(({ ms = 0 }) => ms <= 251));
  bench.assertSound();
});

test("a recorded push does nothing later, after a power cut, or on another device", async () => {
  const [bench, twin] = [await boot(PULSER), await boot(PULSER)];
  const other = await boot(PULSER, { world: twin.world });
  const sent: Request[] = [];
  bench.link.run(recorded(ask.push(variant(pulser, "old").bytes, OWNER), sent));
  bench.push(variant(pulser, "new"));
  assert.deepEqual(bench.link.run(replay(sent)), [Phase.Stale]);
  // With no radio the modelled chip draws the same random words at each boot: the worst case.
  bench.powerCycle();
  assert.deepEqual(bench.link.run(replay(sent)), [Phase.Stale]);
  assert.equal(bench.status().policy, "new");
  assert.deepEqual(other.link.run(replay(sent)), [Phase.Stale]);
  // The recording itself is good: a chip with the same address and history takes it.
  twin.link.run(replay([...sent, ...Array<Request>(30).fill(sent.at(-2)!)]));
  assert.equal(twin.status().policy, "old");
});

test("the owner can go back, one policy at a time or all the way", async () => {
  const bench = await boot(PULSER);
  const rollback = (toBuiltIn: boolean) => bench.link.run(ask.rollback(toBuiltIn)).policy;
  const pushAll = (...names: string[]) => names.map((name) => bench.install(variant(pulser, name)));
  assert.equal(pushAll("one", "two", "three")[2].previous, "two");
  assert.deepEqual([rollback(false), rollback(false)], ["two", "pulser"]);
  assert.throws(() => rollback(false), /none before it/);
  pushAll("one", "two");
  assert.equal(rollback(true), "pulser");
  bench.powerCycle();
  assert.equal(bench.status().source, "built-in");
  bench.assertSound();
});

test("settings, the idle time and a held key carry over a swap", async () => {
  const bench = await boot(KEYBOARD, { beforeBoot: (device) => new ModelledTower(device) });
  const { device, world } = bench;
  bench.link.run(ask.set("idle", 5000));
  device.setContact("finger.1.1", true);
  bench.push(await loadPolicy("keyboard-eco"));
  world.runFor(SECOND);
  assert.deepEqual(
    [device.signals["tower.keys"], device.signals["tower.presses"]],
    ["finger.1.1", 1],
  );
  device.setContact("finger.1.1", false);
  const released = world.now;
  world.runFor(3 * SECOND);
  bench.push(variant(keyboard, "again"));
  world.runUntil(released + 4900 * MS);
  assert.deepEqual([device.signals.state, device.signals["tower.keys"]], ["ACTIVE", "none"]);
  world.runUntil(released + 5100 * MS);
  assert.equal(device.signals.state, "IDLE");
  bench.assertSound();
});

test("a refused setting is explained with its range or the nearest name", async () => {
  const { link, world } = await boot(PULSER);
  const messages: string[] = [];
  link.set("intensity", 101, ({ message }) => messages.push(message));
  link.set("intensty", 5, ({ message }) => messages.push(message));
  world.runFor(SECOND);
  assert.match(messages[0], /intensity ranges from \d+% to 100%/);
  assert.match(messages[1], /Did you mean "intensity"/);
});

test("a transfer that falls silent holds sleep off for 30 s, and no motor on", async () => {
  const bench = await boot(PULSER);
  bench.link.run(recorded(ask.push(variant(pulser, "cut", { size: 9000 }).bytes, OWNER), [], 25));
  bench.device.emergency();
  const pulses = watchPulses(bench);
  bench.world.runFor(29.5 * SECOND);
  assert.equal(bench.device.signals.chip, "on");
  bench.world.runFor(SECOND);
  assert.equal(bench.device.signals.chip, "deep-sleep");
  assert.deepEqual(pulses, []);
  bench.assertSound();
});

test("a push takes over from one whose sender has gone", async () => {
  const bench = await boot(PULSER);
  bench.link.run(recorded(ask.push(variant(pulser, "cut", { size: 9000 }).bytes, OWNER), [], 25));
  assert.equal(bench.push(variant(pulser, "whole")).policy, "whole");
});
