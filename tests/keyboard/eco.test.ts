/** What keyboard-eco does to save charge, where a scenario cannot see it. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { RoleKind } from "../../tools/abi/constants.js";
import type { Role } from "../../tools/board/board.js";
import { Air } from "../../tools/sim/air.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { BOARD, type Desk, openDesk, spread, stroke } from "./desk.js";

const ECO = "keyboard-eco";

/** The share of the next `us` that the chip spends in light sleep. */
function lightSleepShare(desk: Desk, us: number) {
  const before = desk.device.counters().lightSleepUs;
  desk.wait(us);
  return (desk.device.counters().lightSleepUs - before) / us;
}

function boardWhere(cannotWake: (role: Role) => boolean) {
  const roles = BOARD.roles.map((role) => (cannotWake(role) ? { ...role, wakes: false } : role));
  return { ...BOARD, roles };
}

test("it light-sleeps in every state, at 80 MHz at most", async () => {
  const desk = await openDesk(ECO);
  for (const state of ["ACTIVE", "IDLE", "DROWSY"]) {
    desk.wait(100 * MS);
    assert.ok(lightSleepShare(desk, 1.5 * SECOND) > 0.98, state);
    assert.deepEqual([desk.signals.state, desk.signals.scan_ms], [state, 0]);
    assert.equal(desk.device.chip.pm.state.maxMhz, 80);
    desk.wait(400 * MS);
  }
});

test("and between the polls of a held key, a stuck one, a deflected stick and a breath", async () => {
  const desk = await openDesk(ECO, { settings: { stuck: 5000 } });
  const causes = [
    () => desk.device.setContact("finger.1.1", true),
    () => desk.keyboard.setStick(50, 0),
    () => desk.tower.setCaps(true),
    () => desk.device.setContact("wheel.0", true),
  ];
  desk.forEach(causes, (cause) => {
    cause();
    assert.ok(lightSleepShare(desk, 5 * SECOND) > 0.85, String(cause));
    assert.ok(lightSleepShare(desk, 5 * SECOND) > 0.95, String(cause));
  });
});

test("with a USB host it runs as keyboard does, and a charger is no host", async () => {
  const desk = await openDesk(ECO);
  desk.forEach([0, 2.5, 5.9], (seconds) => {
    desk.wait(seconds * SECOND);
    desk.device.setUsb("host");
    assert.ok(lightSleepShare(desk, 10 * SECOND) < 0.0001);
    const { chip, state, scan_ms } = desk.signals;
    assert.deepEqual([chip, state, scan_ms], ["on", "DROWSY", 20]);
    desk.tap("finger.0.0");
    desk.wait(SECOND);
    desk.tower.setLayer(1);
    desk.wait(5 * MS);
    assert.deepEqual([desk.signals.scan_ms, desk.signals.led1], [1, "#00001a"]);
    assert.equal(desk.device.chip.pm.state.minMhz, 160);

    desk.device.setUsb("charger");
    desk.wait(6 * SECOND);
    assert.equal(desk.signals.chip, "deep-sleep");
  });
});

test("every key wakes it from deep sleep and is delivered, and the wheel wakes it", async () => {
  const desk = await openDesk(ECO);
  desk.wait(7 * SECOND);
  assert.equal(desk.signals.chip, "deep-sleep");
  desk.forEach(desk.device.contacts, (contact) => {
    desk.tap(contact, 65 * MS);
    desk.wait(300 * MS);
    assert.deepEqual(
      [desk.signals.state, desk.signals.wake, desk.signals.scan_ms],
      ["ACTIVE", "ext1", 0],
    );
    assert.deepEqual(desk.heard, contact.startsWith("wheel") ? [] : stroke(contact));
  });
});

test("a wheel between detents neither keeps it up nor wakes it", async () => {
  const desk = await openDesk(ECO);
  desk.forEach([["wheel.0"], ["wheel.1"], ["wheel.0", "wheel.1"]], (closed) => {
    for (const contact of closed) desk.device.setContact(contact, true);
    for (let boots = 1; boots <= 2; boots++) {
      desk.wait(60 * SECOND);
      assert.deepEqual([desk.signals.chip, desk.signals.boots], ["deep-sleep", boots]);
      desk.tap("finger.0.0", 100 * MS);
    }
    desk.wait(SECOND);
    assert.deepEqual(desk.heard, [...stroke("finger.0.0"), ...stroke("finger.0.0")]);
  });
});

test("nor does one that flickers on the edge of a contact, yet turning it wakes it", async () => {
  const desk = await openDesk(ECO);
  for (const us of spread(0, 30 * SECOND, 100)) desk.tap("wheel.0", 20 * MS, us);
  desk.wait(31 * SECOND);
  assert.deepEqual([desk.signals.chip, desk.signals.boots, desk.heard], ["deep-sleep", 1, []]);
  desk.keyboard.scroll(1);
  desk.wait(SECOND);
  assert.equal(desk.signals.state, "ACTIVE");
});

for (const [what, board] of Object.entries({
  "no pin": boardWhere(() => true),
  "only the wheel": boardWhere(({ kind, name }) => kind === RoleKind.Sense && name !== "wheel"),
})) {
  test(`where ${what} can end deep sleep, it stays in light sleep and says why, once`, async () => {
    const desk = await openDesk(ECO, { board });
    for (let round = 0; round < 2; round++) {
      desk.wait(7 * SECOND);
      assert.ok(lightSleepShare(desk, 60 * SECOND) > 0.99);
      const { chip, state, led0, radio } = desk.signals;
      assert.deepEqual([chip, state, led0, radio], ["on", "SLEEP", "#000000", "off"]);
      assert.equal(
        desk.log.splice(0).filter((line) => /no key.* staying in light sleep/.test(line)).length,
        1,
      );
      desk.tap("thumb.0.0", MS);
      assert.ok(desk.timeUntil("state", "ACTIVE", 4 * MS) <= 2 * MS);
      desk.wait(296 * MS);
      assert.deepEqual(desk.heard.splice(0), stroke("thumb.0.0"));
    }
    desk.assertSound();
  });
}

test("with no tower it backs off to one try in 1.5 s, and still sleeps on time", async () => {
  const desk = await openDesk(ECO, { settings: { sleep: 60_000 } });
  let frames = 0;
  desk.world.shared(Air).tap(() => frames++);
  desk.tower.setInReach(false);
  desk.tap("finger.0.0");
  desk.wait(5 * SECOND);
  assert.ok(frames > 9 && frames < 30, `${frames} frames`);
  frames = 0;
  desk.wait(55.1 * SECOND);
  assert.ok(frames < 40, `${frames} frames`);
  assert.equal(desk.signals.chip, "deep-sleep");
});
