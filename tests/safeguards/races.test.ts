/** Gives an input ahead of each ESP-IDF call of a path in turn, as an interrupt might. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { buildFirmware, loadFirmware, type Patch } from "../../tools/firmware/index.js";
import type { PolicyImage } from "../../tools/image/index.js";
import { presetSetting } from "../../tools/link/stored-settings.js";
import { packagePath } from "../../tools/root.js";
import { Device } from "../../tools/sim/device.js";
import { Keyboard } from "../../tools/keyboard/model/keyboard.js";
import { ModelledTower } from "../../tools/keyboard/model/tower.js";
import { World } from "../../tools/sim/world.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { redefine, shim, wrongPolicy } from "./sabotage.js";

interface Path {
  board: string;
  policy: string | PolicyImage;
  settings: Record<string, number>;
  /** It is the last `lastsUs` before this signal first has this value, and the same instant. */
  endsAt: [signal: string, value: string | number];
  lastsUs: number;
  /** A call that it must have, to show that it is the path that we mean. */
  includes: string;
  patches?: Patch[];
}

/** The keys, wheel and stick of the device under test. */
let inputs: Keyboard;

async function atEveryCall(path: Path, give: (device: Device) => void, judge: typeof give) {
  const board = loadBoard(path.board);
  const policy = typeof path.policy === "string" ? await loadPolicy(path.policy) : path.policy;
  const { patches } = path;
  const firmware = await (patches
    ? buildFirmware(board.chip, { patches })
    : loadFirmware(board.chip));
  const world = new World();
  let onCall = (_name: string) => {};
  const beforeCall = (name: string) => onCall(name);
  const device = new Device(world, { board, firmware, policy: policy.bytes, beforeCall });
  new ModelledTower(device);
  inputs = new Keyboard(device);
  device.showValue("scan_ms");
  for (const [name, value] of Object.entries(path.settings)) presetSetting(device, name, value);
  device.setPower(true);
  world.runFor(MS);

  const powerOn = world.snapshot();
  let endUs = Infinity;
  device.on("signal", (name, value) => {
    if (name === path.endsAt[0] && value === path.endsAt[1]) endUs = Math.min(endUs, world.now);
  });
  world.runFor(10 * SECOND);
  assert.ok(endUs < world.now, `${path.endsAt.join(" never became ")}`);
  world.restore(powerOn);
  world.runUntil(endUs - path.lastsUs);
  const start = world.snapshot();
  const calls: string[] = [];
  onCall = (name) => calls.push(name);
  world.runUntil(endUs);
  assert.ok(calls.includes(path.includes), `${path.includes} is not among ${calls}`);

  for (const [place, name] of calls.entries()) {
    world.restore(start);
    let made = 0;
    onCall = () => made++ === place && give(device);
    world.runUntil(endUs);
    try {
      judge(device);
      assert.deepEqual(device.violations, []);
    } catch (error) {
      error.message = `at call ${place + 1} of ${calls.length}, ${name}: ${error.message}`;
      throw error;
    }
  }
}

function tap(contact: string, forUs: number) {
  return (device: Device) => {
    device.setContact(contact, true);
    device.world.at(device.world.now + forUs, () => device.setContact(contact, false));
  };
}

function expect(device: Device, afterUs: number, signals: Record<string, string | number>) {
  device.world.runFor(afterUs);
  const seen = Object.keys(signals).map((name) => [name, device.signals[name]]);
  assert.deepEqual(Object.fromEntries(seen), signals);
}

const CASCADE = { idle: 4000, drowsy: 6000, sleep: 8000 };
const keyboard = (policy: Path["policy"], state: string): Path => ({
  board: "leaf-s3-keyboard",
  policy,
  settings: CASCADE,
  endsAt: ["state", state],
  lastsUs: MS,
  includes: "esp_timer_get_time",
});
const record = (device: Device) => device.activity();
const isActive = (device: Device) => expect(device, 2 * MS, { state: "ACTIVE" });

for (const policy of ["keyboard", "keyboard-eco"]) {
  for (const state of ["IDLE", "DROWSY"]) {
    test(`${policy} loses no activity on its way to ${state}`, async () => {
      await atEveryCall(keyboard(policy, state), record, isActive);
      await atEveryCall(keyboard(policy, state), tap("finger.1.2", 20 * MS), (device) => {
        isActive(device);
        expect(device, 300 * MS, { "tower.presses": 1, "tower.keys": "none", radio: "on" });
      });
    });
  }
}

test("a tracker that looks first and asks for a signal second does lose some", async () => {
  const policy = await wrongPolicy("keyboard", {
    file: "activity.ts",
    find: "signal.store(1);\n    return ActivityTracker.idle;",
    replace: "const idle = ActivityTracker.idle;\n    signal.store(1);\n    return idle;",
  });
  await assert.rejects(atEveryCall(keyboard(policy, "IDLE"), record, isActive), /at call \d+ of/);
});

const INTO_DEEP_SLEEP = {
  endsAt: ["chip", "deep-sleep"],
  lastsUs: 10 * MS,
  includes: "esp_deep_sleep_try_to_start",
} satisfies Partial<Path>;
const ECO = { ...keyboard("keyboard-eco", ""), ...INTO_DEEP_SLEEP };
const PULSER = { board: "xiao-c6-pulser", policy: "pulser", settings: { session: 4000 } };
const SENSOR = { board: "xiao-c6-sensor", policy: "sensor", settings: {} };

test("a key on the way into deep sleep arrives once, and the keyboard sleeps again", () =>
  atEveryCall(ECO, tap("thumb.2.1", 100 * MS), (device) => {
    expect(device, 400 * MS, { state: "ACTIVE", "tower.presses": 1, "tower.keys": "none" });
    tap("finger.3.5", 20 * MS)(device);
    expect(device, 9 * SECOND, { chip: "deep-sleep", "tower.presses": 2 });
  }));

test("bare activity on the way into deep sleep is never lost", () =>
  atEveryCall(ECO, record, (device) => {
    expect(device, 400 * MS, { chip: "on", state: "ACTIVE" });
    expect(device, 9 * SECOND, { chip: "deep-sleep" });
  }));

test("nor is it lost to a policy that only asks to be told, which sees no timer in it", async () => {
  const policy = await loadPolicy(packagePath("tests", "safeguards", "watcher.ts"));
  const path = { ...PULSER, ...INTO_DEEP_SLEEP, policy, settings: {} };
  await atEveryCall(path, record, (device) => {
    expect(device, 400 * MS, { chip: "on", state: "USED" });
    expect(device, 20 * SECOND, { chip: "on", state: "TIMED" });
  });
});

test("a key that has a deep sleep rejected leaves the ADC working", async () => {
  // The host keeps light sleep off, and the end of one would hide the fault.
  const give = (device: Device) => {
    tap("finger.0.0", 100 * MS)(device);
    device.setUsb("host");
  };
  const readsStick = (device: Device) => {
    expect(device, 4500 * MS, { state: "IDLE" });
    inputs.setStick(80, 0);
    expect(device, 200 * MS, { state: "ACTIVE" });
  };
  await atEveryCall(ECO, give, readsStick);
  const patches = [redefine(shim("drivers/adc.c"), "sar_periph_ctrl_power_enable() (void)0")];
  await assert.rejects(atEveryCall({ ...ECO, patches }, give, readsStick), /adc-off/);
});

test("the wheel on the way into deep sleep leaves the keyboard awake", () =>
  atEveryCall(
    ECO,
    () => inputs.scroll(1),
    (device) => expect(device, 400 * MS, { chip: "on", state: "ACTIVE", radio: "on" }),
  ));

test("USB power on the way into deep sleep leaves a keyboard that works", () =>
  atEveryCall(
    ECO,
    (device) => device.setUsb("host"),
    (device) => {
      device.world.runFor(4 * SECOND);
      tap("finger.0.0", 100 * MS)(device);
      expect(device, 400 * MS, { state: "ACTIVE", "tower.presses": 1, scan_ms: 1 });
    },
  ));

/** Either the press has woken it, or it has waited for the release and then slept. */
function wakesForOnePress(device: Device) {
  device.world.runFor(2 * SECOND);
  const boots = device.signals.boots as number;
  expect(device, 0, boots === 1 ? { chip: "deep-sleep" } : { boots: 2, state: "SESSION" });
  expect(device, 5 * SECOND, { chip: "deep-sleep", boots });
  tap("button", 100 * MS)(device);
  expect(device, SECOND, { boots: boots + 1, state: "SESSION" });
}

for (const us of [50, 500 * MS]) {
  test(`a press of ${us / MS} ms on the way into deep sleep leaves a pulser that wakes`, () =>
    atEveryCall({ ...PULSER, ...INTO_DEEP_SLEEP }, tap("button", us), wakesForOnePress));
}

test("an emergency stop on the way into deep sleep changes nothing", () =>
  atEveryCall(
    { ...PULSER, ...INTO_DEEP_SLEEP },
    (device) => device.emergency(),
    (device) => {
      expect(device, 2 * SECOND, { chip: "deep-sleep", boots: 1 });
      wakesForOnePress(device);
    },
  ));

test("an emergency stop at the start of a pulse leaves no motor on", () =>
  atEveryCall(
    { ...PULSER, endsAt: ["motor_b", 65], lastsUs: MS, includes: "ledc_update_duty" },
    (device) => device.emergency(),
    (device) => {
      for (const us of [0, MS, 600 * MS]) expect(device, us, { motor_a: 0, motor_b: 0 });
    },
  ));

test("a contact on the way into deep sleep is reported once by the sensor", () =>
  atEveryCall({ ...SENSOR, ...INTO_DEEP_SLEEP }, tap("contact", 60 * MS), (device) =>
    expect(device, 10 * SECOND, { chip: "deep-sleep", "tower.frames": 2 }),
  ));

const START_UP = { lastsUs: 50 * MS, includes: "gpio_isr_handler_add" };

test("a key during start-up arrives once", () =>
  atEveryCall(
    { ...keyboard("keyboard-eco", "ACTIVE"), ...START_UP },
    tap("finger.0.3", 50 * MS),
    (device) => expect(device, 400 * MS, { "tower.presses": 1, "tower.keys": "none" }),
  ));

test("a press during start-up is not taken for one that lasts", () =>
  atEveryCall(
    { ...PULSER, ...START_UP, endsAt: ["state", "SESSION"] },
    tap("button", 50),
    (device) => expect(device, 5500 * MS, { chip: "deep-sleep", boots: 1 }),
  ));
