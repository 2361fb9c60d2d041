/** A keyboard's keys, wheel and stick, wired to a simulated device. */
import type { Alarm } from "../../sim/agenda.js";
import { CENTRE_MV } from "../../sim/chip/adc.js";
import type { Device } from "../../sim/device.js";
import type { Stateful } from "../../sim/stateful.js";
import { keysOf, wheelOf } from "../layout.js";

const WHEEL_PHASE_US = 3000;

export class Keyboard implements Stateful {
  /** In quarters of a detent: where the wheel is, and how far each waiting turn has to go. */
  state = { wheel: 0, turns: [] as number[] };
  private readonly wheelAlarm: Alarm;

  /** After this, `device.setContact` knows the keys and the wheel's contacts by name. */
  constructor(private readonly device: Device) {
    const { board, contacts } = device.chip;
    for (const { name, sense, drive } of [...keysOf(board), ...wheelOf(board)])
      contacts.add(name, { pin: sense.gpio, ...(drive ? { row: drive.gpio } : { level: 0 }) });
    this.wheelAlarm = device.world.alarm(() => this.turn());
    device.world.add(this);
  }

  get isScrolling(): boolean {
    return this.state.turns.length > 0;
  }

  /** Turns the wheel, after any turn that is still under way. */
  scroll(detents: number): void {
    if (detents === 0) return;
    this.state.turns.push(4 * detents);
    if (this.wheelAlarm.dueAt === Infinity) this.turn();
  }

  /** The stick's deflection, from -100 to 100. */
  setStick(xPercent: number, yPercent: number): void {
    this.device.setAnalog("stick_x", CENTRE_MV * (1 + xPercent / 100));
    this.device.setAnalog("stick_y", CENTRE_MV * (1 + yPercent / 100));
  }

  /** Both contacts are open at a detent. Turning forward, the first closes first. */
  private turn(): void {
    const { state, device } = this;
    if (state.turns.length === 0) return;
    const step = Math.sign(state.turns[0]);
    if ((state.turns[0] -= step) === 0) state.turns.shift();
    state.wheel = (state.wheel + step) & 3;
    device.chip.contacts.move("wheel.0", state.wheel === 1 || state.wheel === 2);
    device.chip.contacts.move("wheel.1", state.wheel >= 2);
    this.wheelAlarm.after(WHEEL_PHASE_US);
  }
}
