/** Every promised delay, in each state and at each phase of the scan. */
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { MS, SECOND } from "../../tools/text/units.js";
import { type Desk, openDesk, POLICIES, spread, stroke } from "./desk.js";

const REACHED_AFTER_US = { ACTIVE: SECOND / 2, IDLE: 2.5 * SECOND, DROWSY: 4.5 * SECOND };
const STICK_MS = {
  keyboard: { IDLE: 10, DROWSY: 20 },
  "keyboard-eco": { IDLE: 100, DROWSY: 250 },
};
const BLUE = "#00001a";

async function deskIn(policy: string, state: keyof typeof REACHED_AFTER_US) {
  const desk = await openDesk(policy);
  desk.wait(REACHED_AFTER_US[state]);
  assert.equal(desk.signals.state, state);
  return desk;
}

function atEachPhase(desk: Desk, periodUs: number, attempt: () => void) {
  desk.forEach(spread(0, periodUs, 25), (phaseUs) => {
    desk.wait(phaseUs);
    attempt();
  });
}

function assertWithin(desk: Desk, signal: string, value: string, limitUs: number) {
  const from = desk.world.now;
  const us = desk.timeUntil(signal, value, 2 * limitUs);
  assert.ok(us <= limitUs, `${signal} was ${value} ${us} µs after ${from} µs`);
}

for (const policy of POLICIES) {
  for (const state of ["IDLE", "DROWSY"] as const) {
    describe(`${policy} in ${state}`, () => {
      const periodUs = STICK_MS[policy][state] * MS;

      test("every key gives ACTIVE in 2 ms, and a tap of 1 ms arrives in 300 ms", async () => {
        const desk = await deskIn(policy, state);
        const keys = desk.device.contacts.filter((name) => !name.startsWith("wheel"));
        const phases = spread(0, periodUs, keys.length);
        desk.forEach(keys, (key) => {
          desk.wait(phases[keys.indexOf(key)]);
          desk.tap(key, MS);
          assertWithin(desk, "state", "ACTIVE", 2 * MS);
          desk.wait(296 * MS);
          assert.deepEqual(desk.heard, stroke(key));
        });
      });

      test("a bouncing key gives ACTIVE in 2 ms", async () => {
        const desk = await deskIn(policy, state);
        atEachPhase(desk, periodUs, () => {
          desk.tap("thumb.2.1", 60 * MS, 0, 8 * MS);
          assertWithin(desk, "state", "ACTIVE", 2 * MS);
          desk.wait(296 * MS);
          assert.deepEqual(desk.heard, stroke("thumb.2.1"));
        });
      });

      test("the wheel gives ACTIVE in 2 ms, either way", async () => {
        const desk = await deskIn(policy, state);
        let turn = 1;
        atEachPhase(desk, periodUs, () => {
          desk.keyboard.scroll((turn = -turn));
          assertWithin(desk, "state", "ACTIVE", 2 * MS);
          desk.wait(296 * MS);
          assert.deepEqual(desk.heard, [`scroll ${turn}`]);
        });
      });

      test(`the stick gives ACTIVE in ${periodUs / MS} ms from 5%, and not below`, async () => {
        const desk = await deskIn(policy, state);
        const directions = [
          [1, 0],
          [0, 1],
          [-1, 0],
          [0, -1],
          [1, -1],
        ];
        let attempts = 0;
        atEachPhase(desk, periodUs, () => {
          const [x, y] = directions[attempts++ % directions.length];
          desk.keyboard.setStick(4.8 * x, 4.8 * y);
          desk.wait(2 * periodUs);
          assert.equal(desk.signals.state, state);
          desk.keyboard.setStick(5 * x, 5 * y);
          assertWithin(desk, "state", "ACTIVE", periodUs);
        });
      });
    });
  }

  describe(policy, () => {
    test("a key in the column of a stuck one is seen in 20 ms, and others in 2", async () => {
      const desk = await openDesk(policy, { settings: { idle: 1000, drowsy: 2000, stuck: 4000 } });
      desk.device.setContact("finger.2.3", true);
      desk.wait(6.5 * SECOND);
      assert.equal(desk.signals.state, "DROWSY");
      const limits = { "finger.0.3": 20 * MS, "finger.2.4": 2 * MS };
      const cases = spread(0, 20 * MS, 20).flatMap((us) =>
        Object.entries(limits).map(([key, limitUs]) => ({ us, key, limitUs })),
      );
      desk.forEach(cases, ({ us, key, limitUs }) => {
        desk.wait(us);
        desk.tap(key, 21 * MS);
        assertWithin(desk, "state", "ACTIVE", limitUs);
        desk.wait(300 * MS);
        assert.deepEqual(desk.heard, stroke(key));
      });
    });

    // In a held key's column bounces are polled for, so the last can be missed or seen late.
    for (const [held, fromMs, toMs] of [
      ["finger.0.1", 5, 8],
      ["finger.0.2", 2, 15],
    ] as const) {
      test(`with ${held} held, finger.1.2 comes up once, ${fromMs} to ${toMs} ms after its last bounce`, async () => {
        const desk = await deskIn(policy, "ACTIVE");
        let lastEdgeUs = 0;
        desk.device.on("contact", () => (lastEdgeUs = desk.world.now));
        desk.device.setContact(held, true);
        desk.wait(50 * MS);
        desk.forEach(spread(0, 30 * MS, 90), (bounceUs) => {
          desk.tap("finger.1.2", 100 * MS + (bounceUs % 8000), 0, bounceUs);
          desk.wait(50 * MS);
          const upUs = desk.world.now + desk.timeUntil("tower.keys", held, 200 * MS);
          desk.wait(50 * MS);
          const quietMs = (upUs - lastEdgeUs) / MS;
          assert.ok(quietMs >= fromMs && quietMs <= toMs, `${quietMs} ms after ${bounceUs} µs`);
          assert.deepEqual(desk.heard, stroke("finger.1.2"), `${bounceUs} µs`);
        });
      });
    }

    test("the first eight losses of a frame cost under 25 ms each", async () => {
      const desk = await deskIn(policy, "ACTIVE");
      desk.forEach([1, 2, 3, 4, 5, 6, 7, 8], (losses) => {
        desk.tower.peer.drop(losses);
        desk.device.setContact("finger.1.1", true);
        assertWithin(desk, "tower.keys", "finger.1.1", losses * 25 * MS);
      });
    });

    test("feedback within 60 ms of a key shows 100 ms after the key, whatever follows it", async () => {
      const desk = await deskIn(policy, "ACTIVE");
      const cases = spread(MS, 120 * MS, 30).flatMap((tapUs) =>
        [3, 30, 60].map((ms) => ({ tapUs, reactionUs: ms * MS })),
      );
      desk.forEach(cases, ({ tapUs, reactionUs }) => {
        desk.tap("thumb.0.0", tapUs);
        desk.tap("finger.1.1", 60 * MS, tapUs / 2);
        desk.world.at(desk.world.now + reactionUs, () => desk.tower.setLayer(1));
        assertWithin(desk, "led1", BLUE, 100 * MS);
      });
    });

    test("feedback that was missed on another channel shows as soon as the radio has moved", async () => {
      const desk = await deskIn(policy, "ACTIVE");
      desk.tower.peer.setChannel(6);
      desk.tower.setLayer(1);
      desk.wait(200 * MS);
      desk.link.set("channel", 6, ({ ok }) => assert.ok(ok));
      assertWithin(desk, "led1", BLUE, 100 * MS);
    });

    test("other feedback shows in 2 s, even when a few frames are lost", async () => {
      const desk = await openDesk(policy, { settings: {} });
      desk.forEach(spread(0, 2 * SECOND, 20), (us) => {
        desk.wait(us);
        desk.tower.peer.drop(5);
        desk.tower.setLayer(1);
        assertWithin(desk, "led1", BLUE, 2 * SECOND);
      });
    });
  });
}
