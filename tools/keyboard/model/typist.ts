/** Types on the `finger` keys, the same ones on every run. */
import type { Rig } from "../../scenario/extension.js";
import type { Alarm } from "../../sim/agenda.js";
import type { Stateful } from "../../sim/stateful.js";
import { MS } from "../../text/units.js";
import { keysOf } from "../layout.js";

const TYPING_PERIOD_US = 250 * MS;
/** Steps of the golden ratio reach every key of a matrix of any size. */
const KEY_STRIDE = 0.6180339887498949;

export class Typist implements Stateful {
  state = { untilUs: 0, typed: 0 };
  private readonly keys: string[];
  private readonly alarm: Alarm;

  constructor(private readonly rig: Rig) {
    // Column by column. The order decides which keys a scenario's `type` presses.
    this.keys = keysOf(rig.device.chip.board)
      .filter(({ sense }) => sense.name === "finger")
      .sort((a, b) => a.sense.index - b.sense.index)
      .map(({ name }) => name);
    this.alarm = rig.device.world.alarm(() => this.typeKey());
  }

  type(forUs: number): void {
    this.state.untilUs = Math.max(this.state.untilUs, this.rig.device.world.now + forUs);
    if (this.alarm.dueAt === Infinity) this.typeKey();
  }

  /** It skips any key that is being held. */
  private typeKey(): void {
    const { device, tap } = this.rig;
    const { closed } = device.chip.contacts.state;
    const keys = this.keys.filter((key) => !closed.includes(key));
    if (keys.length > 0)
      tap(keys[Math.floor(((this.state.typed++ * KEY_STRIDE) % 1) * keys.length)]);
    const nextUs = device.world.now + TYPING_PERIOD_US;
    if (nextUs < this.state.untilUs) this.alarm.at(nextUs);
  }
}
