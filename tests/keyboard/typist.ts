/** Random gestures, far enough apart for their order to be beyond doubt. */
import fc from "fast-check";
import type { Keyboard } from "../../tools/keyboard/model/keyboard.js";
import type { Device } from "../../tools/sim/device.js";
import { MS } from "../../tools/text/units.js";

/** So few keys that they often share a row or a column. */
const KEYS = ["finger.0.0", "finger.1.0", "finger.2.0", "finger.1.5", "thumb.3.1", "thumb.0.1"];
/** A bounce, the poll of a shared column, a release's 5 ms, and a setting's write. */
const CLEAR_US = 25 * MS;
const WAKING_US = 100 * MS;

const key = fc.constantFrom(...KEYS);
const gapUs = fc.integer({ min: CLEAR_US, max: 150 * MS });

export const gestures = fc.oneof(
  { weight: 12, arbitrary: fc.record({ key, bounceUs: fc.nat(5 * MS), gapUs }) },
  { weight: 2, arbitrary: fc.record({ detents: fc.integer({ min: -4, max: 4 }), gapUs }) },
  { weight: 1, arbitrary: fc.record({ pauseMs: fc.noBias(fc.nat(8000)), key }) },
);

type Gesture = typeof gestures extends fc.Arbitrary<infer Value> ? Value : never;

export class Typist {
  /** In the words of the tower's log. */
  readonly made: string[] = [];
  private readonly down = new Set<string>();

  constructor(
    private readonly device: Device,
    private readonly keyboard: Keyboard,
  ) {}

  make(gesture: Gesture) {
    const { device } = this;
    if ("pauseMs" in gesture) {
      this.letGo();
      device.world.runFor(gesture.pauseMs * MS);
      this.move(gesture.key, 0, WAKING_US);
    } else if ("detents" in gesture) {
      const count = Math.abs(gesture.detents);
      this.keyboard.scroll(gesture.detents);
      this.made.push(...Array<string>(count).fill(`scroll ${Math.sign(gesture.detents)}`));
      device.world.runFor(count * 12 * MS + gesture.gapUs);
    } else {
      this.move(gesture.key, gesture.bounceUs, gesture.gapUs);
    }
  }

  letGo() {
    for (const key of this.down) this.move(key, 0, CLEAR_US);
  }

  private move(key: string, bounceUs: number, thenUs: number) {
    const press = !this.down.delete(key);
    if (press) this.down.add(key);
    this.made.push(`${press ? "press" : "release"} ${key}`);
    this.device.setContact(key, press, bounceUs);
    this.device.world.runFor(thenUs);
  }
}
