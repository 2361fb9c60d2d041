/** Which policy runs after a push, whatever happens next. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { p256 } from "@noble/curves/nist.js";
import { loadPolicy } from "../../tools/build/index.js";
import * as ask from "../../tools/link/operations.js";
import { packagePath } from "../../tools/root.js";
import { Flash } from "../../tools/sim/chip/flash.js";
import type { Device } from "../../tools/sim/device.js";
import { SECOND } from "../../tools/text/units.js";
import { type Bench, boot, OWNER, variant } from "./bench.js";

const PULSER = "xiao-c6-pulser";
const pulser = await loadPolicy("pulser");
const bad = (name: string) => loadPolicy(packagePath("tests", "policies", `${name}.wat`));

/** `old` is confirmed, and `new` has just begun its trial. */
async function onTrial() {
  const bench = await boot(PULSER);
  bench.install(variant(pulser, "old"));
  bench.push(variant(pulser, "new"));
  return bench;
}

function running(bench: Bench) {
  const { policy, trial } = bench.status();
  return trial ? `${policy} on trial` : policy;
}

function fallAsleep({ device, world }: Bench) {
  device.emergency();
  world.runFor(4 * SECOND);
  assert.equal(device.signals.chip, "deep-sleep");
}

test("30 s without a fault confirms a policy", async () => {
  const bench = await onTrial();
  bench.world.runFor(29 * SECOND);
  assert.equal(running(bench), "new on trial");
  bench.world.runFor(2 * SECOND);
  bench.powerCycle();
  assert.equal(running(bench), "new");
  bench.assertSound();
});

test("an orderly sleep confirms it, and only a cold boot checks the signature again", async () => {
  const bench = await onTrial();
  const checks = bench.verifications;
  fallAsleep(bench);
  bench.tap("button");
  assert.deepEqual([running(bench), bench.verifications], ["new", checks]);
  bench.powerCycle();
  assert.deepEqual([running(bench), bench.verifications], ["new", checks + 1]);
  bench.assertSound();
});

for (const cause of ["panic", "task-watchdog", "interrupt-watchdog"] as const) {
  test(`a reset by ${cause} on trial brings back the one before, for good`, async () => {
    const bench = await onTrial();
    bench.device.reset(cause);
    assert.equal(running(bench), "old");
    assert.match(bench.status().lastFault, /crashed or its watchdog/);
    bench.powerCycle();
    assert.equal(running(bench), "old");
  });
}

test("a brown-out, a restart and power loss are not held against it", async () => {
  const bench = await onTrial();
  bench.device.reset("brown-out");
  assert.equal(running(bench), "new on trial");
  bench.device.reset("restart");
  assert.equal(running(bench), "new on trial");
  bench.powerCycle();
  assert.equal(running(bench), "new on trial");
});

test("a confirmed policy is forgiven one crash, and not two in a row", async () => {
  const bench = await onTrial();
  bench.world.runFor(31 * SECOND);
  bench.device.reset("panic");
  assert.equal(running(bench), "new");
  bench.device.reset("panic");
  assert.equal(running(bench), "old");
});

test("a fault brings back the last that was confirmed, and the push says why", async () => {
  const bench = await onTrial();
  const shorting = await bad("both-sides-on");
  const pushed = bench.push(shorting);
  assert.throws(() => bench.link.run(ask.watch(pushed)), /was stopped: .*both.*It now runs old/);
  assert.match(bench.status().lastFault, /both/);
  bench.powerCycle();
  assert.deepEqual([running(bench), bench.status().previous], ["old", ""]);
  bench.assertSound();
});

test("however many pushes come during a trial, a rollback finds the confirmed policy", async () => {
  const bench = await onTrial();
  for (const name of ["second", "third", "fourth"]) {
    assert.equal(bench.push(variant(pulser, name)).previous, "old");
    bench.powerCycle();
  }
  assert.equal(bench.link.run(ask.rollback(false)).policy, "old");
  assert.equal(running(bench), "old");
  bench.assertSound();
});

test("with none confirmed, a crash on a second trial brings back the built-in policy", async () => {
  const bench = await boot(PULSER);
  for (const name of ["first", "second"]) bench.push(variant(pulser, name));
  bench.device.reset("panic");
  assert.equal(running(bench), "pulser");
});

test("a fault in mid-transfer loads the policy before, and the transfer still ends well", async () => {
  const bench = await onTrial();
  bench.push(await bad("out-of-bounds"));
  const progress: number[] = [];
  const large = variant(pulser, "large", { size: 32768 });
  const status = bench.link.run(ask.push(large.bytes, OWNER, (sent) => progress.push(sent)));
  assert.ok(progress.lastIndexOf(0) > 1, "it started over");
  assert.deepEqual([status.policy, status.previous, status.faults], ["large", "old", 1]);
  bench.assertSound();
});

function tamper({ flash }: Bench, part: "signature" | "image") {
  const sector = flash.state.sectors.get("policy_b/0")!.slice();
  sector[part === "signature" ? 100 : 1000] ^= 1;
  flash.state.sectors.set("policy_b/0", sector);
}

test("a slot that changed during deep sleep is not run", async () => {
  const bench = await onTrial();
  fallAsleep(bench);
  tamper(bench, "image");
  bench.tap("button");
  assert.equal(running(bench), "old");
});

test("a slot whose signature is damaged is not run", async () => {
  const bench = await onTrial();
  tamper(bench, "signature");
  bench.powerCycle();
  assert.equal(running(bench), "old");
  assert.match(bench.status().lastFault, /did not pass its checks/);
});

test("over a journal of format 1 it keeps the pushed policy, whatever is built in", async () => {
  const { flash } = await onTrial();
  const journal = Buffer.from(flash.state.sectors.get("policy_log/0")!);
  for (let at = 0; journal[at] !== 0xff; at += 32) {
    journal[at + 24] = 1;
    journal.writeUInt32LE(crc32(journal.subarray(at, at + 28)), at + 28);
  }
  let sectors = new Map(flash.state.sectors).set("policy_log/0", new Uint8Array(journal));
  const beforeBoot = ({ chip }: Device) => (chip.find(Flash).state.sectors = new Map(sectors));
  const upgraded = await boot(PULSER, { beforeBoot, policy: variant(pulser, "recompiled") });
  assert.deepEqual([running(upgraded), upgraded.status().previous], ["new on trial", "old"]);
  sectors = upgraded.flash.state.sectors;
  const edited = await boot(PULSER, { beforeBoot, policy: variant(pulser, "edited") });
  assert.equal(running(edited), "edited");
});

test("new firmware keeps a pushed policy only if its built-in one and key are the same", async () => {
  const { flash } = await onTrial();
  const beforeBoot = ({ chip }: Device) => {
    chip.find(Flash).state.sectors = new Map(flash.state.sectors);
  };
  assert.equal(running(await boot(PULSER, { beforeBoot })), "new on trial");
  const rebuilt = await boot(PULSER, { beforeBoot, policy: variant(pulser, "rebuilt") });
  assert.deepEqual([running(rebuilt), rebuilt.status().changes], ["rebuilt", 2]);
  const ownerKey = p256.getPublicKey(p256.Point.Fn.toBytes(2n), false);
  assert.equal(running(await boot(PULSER, { beforeBoot, ownerKey })), "pulser");
});
