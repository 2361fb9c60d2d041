/** Presses and releases a device's contacts, and ends each tap on time. */
import type { Alarm } from "../sim/agenda.js";
import type { Device } from "../sim/device.js";
import type { Stateful } from "../sim/stateful.js";
import { TAP_US } from "./steps.js";

export class Presses implements Stateful {
  state = { releases: [] as { input: string; atUs: number; bounceUs: number }[] };
  private readonly releaseAlarm: Alarm;

  constructor(private readonly device: Device) {
    this.releaseAlarm = device.world.alarm(() => this.release());
  }

  /** Whether a contact is still to move. */
  get busy(): boolean {
    return this.state.releases.length + this.device.chip.contacts.state.bounces.length > 0;
  }

  /** This cancels the release that an earlier tap of the same input has planned. */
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

  private arm(): void {
    this.releaseAlarm.at(Math.min(...this.state.releases.map(({ atUs }) => atUs)));
  }

  private release(): void {
    const due = this.state.releases.filter(({ atUs }) => atUs <= this.device.world.now);
    for (const { input, bounceUs } of due) this.set(input, false, bounceUs);
  }
}
