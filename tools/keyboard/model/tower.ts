/** A tower for scenarios to command. It speaks the link of host-c/link over a modelled peer. */
import type { Alarm } from "../../sim/agenda.js";
import type { Device } from "../../sim/device.js";
import { Peer, Port } from "../../sim/peer.js";
import type { Stateful } from "../../sim/stateful.js";
import { decodeReport, encodeStatus, keyName } from "./frames.js";
import { accept, newKeyboard, NOTHING_HELD } from "./reports.js";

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
export class ModelledTower implements Stateful {
  state = {
    layer: undefined as number | undefined,
    capsLock: false,
    updateTries: 0,
    keyboard: newKeyboard(),
    policyFrames: 0,
  };
  private readonly updateAlarm: Alarm;
  private readonly silence: Alarm;

  /** `device` must not have been switched on yet. */
  constructor(
    private readonly device: Device,
    readonly peer: Peer = new Peer(device),
  ) {
    const { world, chip } = device;
    world.add(this);
    peer.onReceived = (bytes) => this.receive(bytes);
    peer.onAcknowledged = (bytes) => this.acknowledged(bytes);
    this.updateAlarm = world.alarm(() => this.sendUpdate());
    this.silence = world.alarm(() => this.show());
    chip.signal("tower.frames", 0);
    this.show();
  }

  setLayer(layer: number): void {
    this.state.layer = layer;
    this.announce();
  }

  setCaps(on: boolean): void {
    this.state.capsLock = on;
    this.announce();
  }

  setInReach(inReach: boolean): void {
    this.peer.setInReach(inReach);
    if (inReach) this.announce();
  }

  private receive(bytes: Uint8Array): void {
    const { state } = this;
    const report = decodeReport(bytes);
    if (report) {
      this.silence.after(SILENCE_US);
      accept(state.keyboard, report, () => this.show());
      this.peer.send(this.status(), ANSWER_US);
    } else if (bytes[0] === Port.Policy.valueOf()) {
      this.device.chip.signal("tower.frames", ++state.policyFrames);
    }
  }

  private acknowledged(bytes: Uint8Array): void {
    const { state } = this;
    if (state.updateTries > 0 && this.status().join() === bytes.join()) {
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
    this.peer.send(this.status(), 0);
  }

  private status(): Uint8Array {
    const { keyboard, layer, capsLock } = this.state;
    return encodeStatus({ session: keyboard.session, next: keyboard.next, layer, capsLock });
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
