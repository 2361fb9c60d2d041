/** A tower for scenarios to command. It speaks the link of host-c/main, and is no chip. */
import type { Alarm } from "../agenda.js";
import { Air, type Frame, type Station } from "../air.js";
import { pairKey } from "../chip/espnow.js";
import { macBytes, macOf } from "../chip/identity.js";
import { Nvs } from "../chip/nvs.js";
import type { Device } from "../device.js";
import type { Stateful } from "../stateful.js";
import { decodeReport, encodeStatus, keyName, Port } from "./frames.js";
import { accept, newKeyboard, NOTHING_HELD } from "./keyboard.js";

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text.padEnd(16, "\0"));
const LOCAL_KEY = ascii("a modelled tower");
/** The primary key is the firmware's (host-c/catnap/src/drivers/radio/espnow.c). */
const KEY = pairKey(ascii("catnap/1"), LOCAL_KEY);

/** An estimate of the time that a tower's firmware takes to answer. */
const ANSWER_US = 300;
/** As in host-c/tower/roster.c and tower.c. */
const SILENCE_US = 5_000_000;
const UPDATE_TRIES = 4;
const UPDATE_RETRY_US = 20_000;

/**
 * It gives its device the signals `tower.keys`, `tower.presses`, `tower.scroll` (the sum of all
 * detents), `tower.mouse` (`X,Y`) and `tower.frames` (how many came from the device's policy).
 */
export class ModelledTower implements Stateful, Station {
  readonly mac: string;
  state = {
    channel: 1,
    inReach: true,
    toDrop: 0,
    layer: undefined as number | undefined,
    capsLock: false,
    updateTries: 0,
    keyboard: newKeyboard(),
    policyFrames: 0,
    /** The latest frame from the device's policy. */
    policyFrame: new Uint8Array() as Uint8Array,
  };
  private readonly peer: string;
  private readonly air: Air;
  private readonly updateAlarm: Alarm;
  private readonly silence: Alarm;

  /** Pairs itself with `device`, which must not have been switched on yet. */
  constructor(private readonly device: Device) {
    const { world, chip } = device;
    this.peer = macOf(chip);
    this.mac = `06${this.peer.slice(2)}`;
    chip.find(Nvs).preset("catnap.peers", "v1", Uint8Array.of(...macBytes(this.mac), ...LOCAL_KEY));
    world.add(this);
    this.air = world.shared(Air);
    this.air.join(this);
    this.updateAlarm = world.alarm(() => this.sendUpdate());
    this.silence = world.alarm(() => this.show());
    chip.signal("tower.frames", 0);
    this.show();
  }

  setChannel(channel: number): void {
    this.state.channel = channel;
  }

  setLayer(layer: number): void {
    this.state.layer = layer;
    this.announce();
  }

  setCaps(on: boolean): void {
    this.state.capsLock = on;
    this.announce();
  }

  /** The next `frames` frames to the tower are lost, whatever was left of an earlier count. */
  drop(frames: number): void {
    this.state.toDrop = frames;
  }

  setInReach(inReach: boolean): void {
    this.state.inReach = inReach;
    if (inReach) this.announce();
  }

  hears({ to, channel }: Frame): boolean {
    const { state } = this;
    if (!state.inReach || channel !== state.channel || to !== this.mac) return false;
    if (state.toDrop === 0) return true;
    state.toDrop--;
    return false;
  }

  receive({ key, bytes }: Frame): void {
    if (key !== KEY) return;
    const { state } = this;
    const report = decodeReport(bytes);
    if (report) {
      this.silence.after(SILENCE_US);
      accept(state.keyboard, report, () => this.show());
      this.sendStatus(ANSWER_US);
    } else if (bytes[0] === Port.Policy.valueOf()) {
      state.policyFrame = bytes.slice(1);
      this.device.chip.signal("tower.frames", ++state.policyFrames);
    }
  }

  sent({ bytes }: Frame, acknowledged: boolean): void {
    const { state } = this;
    if (state.updateTries > 0 && acknowledged && this.status().join() === bytes.join()) {
      state.updateTries = 0;
      this.updateAlarm.clear();
    }
  }

  private announce(): void {
    this.state.updateTries = UPDATE_TRIES;
    this.updateAlarm.after(0);
  }

  private sendUpdate(): void {
    if (--this.state.updateTries > 0) this.updateAlarm.after(UPDATE_RETRY_US);
    this.sendStatus(0);
  }

  private status(): Uint8Array {
    const { keyboard, layer, capsLock } = this.state;
    return encodeStatus({ session: keyboard.session, next: keyboard.next, layer, capsLock });
  }

  private sendStatus(delayUs: number): void {
    const { inReach, channel } = this.state;
    if (!inReach) return;
    const bytes = this.status();
    this.air.send({ from: this.mac, to: this.peer, channel, key: KEY, mbps: 6, bytes }, delayUs);
  }

  /** Nothing stays held for a keyboard that has fallen silent. */
  private show(): void {
    const { chip } = this.device;
    const { keyboard } = this.state;
    const held = this.silence.dueAt === Infinity ? NOTHING_HELD : keyboard.held;
    chip.signal("tower.keys", held.keys.map(keyName).sort().join() || "none");
    chip.signal("tower.presses", keyboard.presses);
    chip.signal("tower.scroll", keyboard.detents);
    chip.signal("tower.mouse", `${held.stickX},${held.stickY}`);
  }
}
