/** Seeded random use. `RUNS=2000` in the environment makes it a long search. */
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadPolicy } from "../../tools/build/index.js";
import { Air } from "../../tools/sim/air.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { type Desk, openDesk, POLICIES } from "./desk.js";
import { gestures, Typist } from "./typist.js";

const SEARCH = { seed: 1, numRuns: Number(process.env.RUNS ?? 30) };
const images = await Promise.all(POLICIES.map((policy) => loadPolicy(policy)));

const upsets = {
  "lose frames": (desk: Desk, n: number) => desk.tower.peer.drop(n % 7),
  feedback: (desk: Desk, n: number) =>
    n % 2 ? desk.tower.setLayer(n) : desk.tower.setCaps(n % 4 === 0),
  cable: (desk: Desk, n: number) =>
    desk.device.setUsb((["host", "charger", "none", "none"] as const)[n % 4]),
  stick: (desk: Desk, n: number) => desk.keyboard.setStick(n % 3 ? 0 : n, 0),
  channel(desk: Desk, n: number) {
    const channel = 1 + (n % 13);
    desk.link.set("channel", channel, ({ ok }) => ok && desk.tower.peer.setChannel(channel));
  },
};

for (const policy of POLICIES) {
  test(`${policy}: the tower gets every input, once and in order`, async () => {
    const desk = await openDesk(policy);
    const upset = fc.tuple(fc.constantFrom(...Object.keys(upsets)), fc.nat(99));
    const script = fc.array(fc.tuple(gestures, fc.option(upset, { freq: 2 })), {
      maxLength: 60,
      size: "max",
    });
    const rewind = desk.mark();
    const property = fc.property(script, fc.nat(), (steps, seed) => {
      rewind();
      desk.world.shared(Air).disturb({
        loss: 0.05,
        acknowledgementLoss: 0.05,
        duplication: 0.1,
        reordering: 0.1,
        seed,
      });
      const typist = new Typist(desk.device, desk.keyboard);
      for (const [gesture, upset] of steps) {
        typist.make(gesture);
        if (upset) upsets[upset[0] as keyof typeof upsets](desk, upset[1]);
      }
      typist.letGo();
      desk.wait(2 * SECOND);
      while (desk.link.dueAt !== Infinity) desk.wait(SECOND);
      assert.deepEqual(desk.heard, typist.made);
      desk.assertSound();
    });
    fc.assert(property, SEARCH);
  });

  test(`${policy}: keys that move at the same time each arrive once`, async () => {
    const desk = await openDesk(policy);
    const keys = desk.device.contacts.filter((name) => !name.startsWith("wheel"));
    const taps = fc.uniqueArray(
      fc.record({
        key: fc.constantFrom(...keys),
        atUs: fc.nat(40 * MS),
        forUs: fc.integer({ min: 20 * MS, max: 80 * MS }),
        bounceUs: fc.nat(10 * MS),
      }),
      { selector: ({ key }) => key, maxLength: keys.length, size: "max" },
    );
    const rewind = desk.mark();
    const property = fc.property(taps, fc.nat(5 * SECOND), (all, pauseUs) => {
      rewind();
      desk.wait(pauseUs);
      for (const { key, atUs, forUs, bounceUs } of all) desk.tap(key, forUs, atUs, bounceUs);
      desk.wait(300 * MS);
      const made = all.flatMap(({ key }) => [`press ${key}`, `release ${key}`]);
      assert.deepEqual(desk.heard.sort(), made.sort());
      assert.equal(desk.signals["tower.keys"], "none");
      desk.assertSound();
    });
    fc.assert(property, SEARCH);
  });

  test(`${policy}: typing through swaps loses nothing`, async () => {
    const desk = await openDesk(policy);
    desk.device.setContact("thumb.0.0", true);
    const made = ["press thumb.0.0"];
    for (let i = 0; i < 60; i++) {
      const key = `finger.${i % 4}.${i % 6}`;
      if (i % 6 === 0)
        desk.link.push(images[(i / 6) % 2].bytes, ({ ok, message }) => assert.ok(ok, message));
      desk.tap(key, 90 * MS, (i + 1) * MS);
      desk.wait(200 * MS);
      made.push(`press ${key}`, `release ${key}`);
    }
    desk.wait(SECOND);
    assert.deepEqual(desk.heard, made);
    desk.assertSound();
  });
}
