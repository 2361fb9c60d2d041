/** The user's hands: they end a tap on time, and type. */
import type { Alarm } from "../sim/agenda.js";
import type { Device } from "../sim/device.js";
import type { Stateful } from "../sim/stateful.js";
import { MS } from "../text/units.js";
import { TAP_US } from "./steps.js";

const TYPING_PERIOD_US = 250 * MS;
/** Steps of the golden ratio reach every key of a matrix of any size. */
const KEY_STRIDE = 0.6180339887498949;

export class Hands implements Stateful {
  state = {
    releases: [] as { input: string; atUs: number; bounceUs: number }[],
    typingUntilUs: 0,
    typed: 0,
  };
  private readonly typingKeys: string[];
  private readonly releaseAlarm: Alarm;
  private readonly typingAlarm: Alarm;

  constructor(private readonly device: Device) {
    this.typingKeys = device.contacts.filter((name) => name.startsWith("finger."));
    this.releaseAlarm = device.world.alarm(() => this.release());
    this.typingAlarm = device.world.alarm(() => this.typeKey());
  }

  /** Whether a contact is still to move. */
  get busy(): boolean {
    const { bounces, turns } = this.device.chip.contacts.state;
    return this.state.releases.length + bounces.length + turns.length > 0;
  }

  /** A finger does one thing at a time, so this takes over from a tap of the same input. */
  set(input: string, closed: boolean, bounceUs: number = 0): void {
    this.state.releases = this.state.releases.filter((release) => release.input !== input);
    this.device.setContact(input, closed, bounceUs);
    this.arm();
  }

  tap(input: string, forUs: number = TAP_US, bounceUs: number = 0): void {
    this.set(input, true, bounceUs);
    this.state.releases.push({ input, atUs: this.device.world.now + forUs, bounceUs });
    this.arm();
  }

  type(forUs: number): void {
    this.state.typingUntilUs = Math.max(this.state.typingUntilUs, this.device.world.now + forUs);
    if (this.typingAlarm.dueAt === Infinity) this.typeKey();
  }

  private arm(): void {
    this.releaseAlarm.at(Math.min(...this.state.releases.map(({ atUs }) => atUs)));
  }

  private release(): void {
    const due = this.state.releases.filter(({ atUs }) => atUs <= this.device.world.now);
    for (const { input, bounceUs } of due) this.set(input, false, bounceUs);
  }

  /** Typing goes round any key that is being held. */
  private typeKey(): void {
    const { closed } = this.device.chip.contacts.state;
    const keys = this.typingKeys.filter((key) => !closed.includes(key));
    if (keys.length > 0)
      this.tap(keys[Math.floor(((this.state.typed++ * KEY_STRIDE) % 1) * keys.length)]);
    const nextUs = this.device.world.now + TYPING_PERIOD_US;
    if (nextUs < this.state.typingUntilUs) this.typingAlarm.at(nextUs);
  }
}
