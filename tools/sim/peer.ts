/** A radio that is paired with one device and acknowledges its frames. It runs no firmware. */
import { Air, type Frame, type Station } from "./air.js";
import { pairKey } from "./chip/espnow.js";
import { macBytes, macOf } from "./chip/identity.js";
import { Nvs } from "./chip/nvs.js";
import type { Device } from "./device.js";
import type { Stateful } from "./stateful.js";

/** Byte 0 of every frame on the air. */
export enum Port {
  Application = 1,
  Policy = 2,
}

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text.padEnd(16, "\0"));
/** The flash files of `catnap device` hold this key, so its text cannot change. */
const LOCAL_KEY = ascii("a modelled tower");
/** The primary key is the firmware's (host-c/catnap/src/drivers/radio/espnow.c). */
const KEY = pairKey(ascii("catnap/1"), LOCAL_KEY);

export class Peer implements Stateful, Station {
  readonly mac: string;
  state = { channel: 1, inReach: true, toDrop: 0 };
  /** Gets each frame from the device. */
  onReceived?: (bytes: Uint8Array) => void;
  /** Gets each frame from `send` that the device has acknowledged. */
  onAcknowledged?: (bytes: Uint8Array) => void;
  private readonly deviceMac: string;
  private readonly air: Air;

  /** Pairs itself with the device, which must not have been switched on yet. */
  constructor({ world, chip }: Device) {
    this.deviceMac = macOf(chip);
    this.mac = `06${this.deviceMac.slice(2)}`;
    chip.find(Nvs).preset("catnap.peers", "v1", Uint8Array.of(...macBytes(this.mac), ...LOCAL_KEY));
    world.add(this);
    this.air = world.shared(Air);
    this.air.join(this);
  }

  setChannel(channel: number): void {
    this.state.channel = channel;
  }

  setInReach(inReach: boolean): void {
    this.state.inReach = inReach;
  }

  /** The next `frames` frames to the peer are lost. This replaces any earlier count. */
  drop(frames: number): void {
    this.state.toDrop = frames;
  }

  send(bytes: Uint8Array, delayUs: number): void {
    const { inReach, channel } = this.state;
    const frame: Frame = { from: this.mac, to: this.deviceMac, channel, key: KEY, mbps: 6, bytes };
    if (inReach) this.air.send(frame, delayUs);
  }

  canReceive({ to, channel }: Frame): boolean {
    const { state } = this;
    if (!state.inReach || channel !== state.channel || to !== this.mac) return false;
    if (state.toDrop === 0) return true;
    state.toDrop--;
    return false;
  }

  receive({ key, bytes }: Frame): void {
    if (key === KEY) this.onReceived?.(bytes);
  }

  sent({ bytes }: Frame, acknowledged: boolean): void {
    if (acknowledged) this.onAcknowledged?.(bytes);
  }
}
