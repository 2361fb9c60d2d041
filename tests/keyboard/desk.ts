/** A simulated keyboard with the modelled tower, and a record of what the tower was told. */
import assert from "node:assert/strict";
import type { Board } from "../../tools/board/board.js";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import { SimulatedLink } from "../../tools/link/simulated.js";
import { presetSetting } from "../../tools/link/stored-settings.js";
import { Device } from "../../tools/sim/device.js";
import { Keyboard } from "../../tools/keyboard/model/keyboard.js";
import { ModelledTower } from "../../tools/keyboard/model/tower.js";
import { World } from "../../tools/sim/world.js";
import { MS, SECOND } from "../../tools/text/units.js";

export const POLICIES = ["keyboard", "keyboard-eco"] as const;
export const BOARD = loadBoard("leaf-s3-keyboard");

/** In ms. The cascade in a few seconds, so that a test can go down it many times. */
export const QUICK = { idle: 2000, drowsy: 4000, sleep: 6000 };

interface Setup {
  settings?: Record<string, number>;
  board?: Board;
  clockUs?: number;
  beforeCall?: (name: string) => void;
}

export class Desk {
  readonly keyboard: Keyboard;
  readonly tower: ModelledTower;
  readonly link: SimulatedLink;
  /** `press finger.0.0`, `release finger.0.0` and `scroll 1`, as the tower took them. */
  heard: string[] = [];
  log: string[] = [];
  private known = { keys: [] as string[], scroll: 0 };

  constructor(
    readonly world: World,
    readonly device: Device,
  ) {
    device.showValue("scan_ms");
    this.keyboard = new Keyboard(device);
    this.tower = new ModelledTower(device);
    this.link = new SimulatedLink(world, device);
    device.on("log", ({ text }) => this.log.push(text));
    device.on("signal", (name) => name.startsWith("tower.") && this.listen());
  }

  get signals() {
    return this.device.signals;
  }

  wait(us: number) {
    this.world.runFor(us);
  }

  /** Schedules it, so that it is on time even while the firmware is inside a blocking call. */
  tap(key: string, forUs = 60 * MS, afterUs = 0, bounceUs = 0) {
    const at = this.world.now + afterUs;
    this.world.at(at, () => this.device.setContact(key, true, bounceUs));
    this.world.at(at + forUs, () => this.device.setContact(key, false, bounceUs));
  }

  /** How long until the signal has that value. Infinity if it takes longer than `limitUs`. */
  timeUntil(signal: string, value: string | number, limitUs: number) {
    const from = this.world.now;
    let at = this.signals[signal] === value ? from : Infinity;
    const stop = this.device.on("signal", (name, now) => {
      if (name === signal && now === value) at = Math.min(at, this.world.now);
    });
    while (at === Infinity && this.world.now < from + limitUs) this.wait(Math.ceil(limitUs / 50));
    stop();
    return at - from;
  }

  /** Returns a function that goes back to this moment, with empty records. */
  mark() {
    const snapshot = this.world.snapshot();
    return () => {
      this.world.restore(snapshot);
      this.listen();
      this.heard = [];
      this.log = [];
    };
  }

  /** Runs `attempt` from this same moment for each of `cases`. */
  forEach<Case>(cases: Case[], attempt: (each: Case) => void) {
    const rewind = this.mark();
    for (const each of cases) {
      rewind();
      attempt(each);
      this.assertSound();
    }
  }

  assertSound() {
    assert.deepEqual(this.device.violations, []);
  }

  private listen() {
    const { known, signals } = this;
    const keys = String(signals["tower.keys"])
      .split(",")
      .filter((key) => key !== "none");
    const scroll = Number(signals["tower.scroll"]);
    for (const key of known.keys) if (!keys.includes(key)) this.heard.push(`release ${key}`);
    for (const key of keys) if (!known.keys.includes(key)) this.heard.push(`press ${key}`);
    if (scroll !== known.scroll) this.heard.push(`scroll ${scroll - known.scroll}`);
    this.known = { keys, scroll };
  }
}

/** Just after a tap, with the 3 s in which a chip waits for a USB host behind it. */
export async function openDesk(policy: string, { settings = QUICK, ...options }: Setup = {}) {
  const world = new World();
  const firmware = await loadFirmware("esp32s3");
  const { bytes } = await loadPolicy(policy);
  const device = new Device(world, { board: BOARD, firmware, policy: bytes, ...options });
  const desk = new Desk(world, device);
  for (const [name, value] of Object.entries(settings)) presetSetting(device, name, value);
  device.setPower(true);
  desk.tap("finger.0.0", 3 * SECOND, SECOND / 2);
  desk.wait(3.6 * SECOND);
  desk.heard = [];
  desk.log = [];
  return desk;
}

export const stroke = (key: string) => [`press ${key}`, `release ${key}`];

/** `count` times from `fromUs` up to `toUs`, a little uneven so as not to fall in step with a scan. */
export function spread(fromUs: number, toUs: number, count: number) {
  const stepUs = (toUs - fromUs) / count;
  return Array.from({ length: count }, (_, i) =>
    Math.floor(fromUs + (i + ((i * 0.37) % 1)) * stepUs),
  );
}
