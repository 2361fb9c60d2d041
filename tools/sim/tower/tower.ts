/** A tower for scenarios to command. It speaks the link of host-c/main, and is no chip. */
import type { Alarm } from "../agenda.js";
import { Air, type Frame, type Station } from "../air.js";
import { pairKey } from "../chip/espnow.js";
import { Events, type SignalValue } from "../events.js";
import type { Stateful } from "../stateful.js";
import type { World } from "../world.js";
import { decodeReport, encodeStatus, keyName, Port } from "./frames.js";
import { accept, type Keyboard, newKeyboard } from "./keyboard.js";

/** The firmware's primary key (host-c/catnap/src/espnow.c). */
const PRIMARY_KEY = new TextEncoder().encode("catnap/1".padEnd(16, "\0"));

/** An estimate of the time that a tower's firmware takes to answer. */
const ANSWER_US = 300;
/** As in host-c/main/roster.c and tower.c. */
const SILENCE_US = 5_000_000;
const NEWS_TRIES = 4;
const NEWS_RETRY_US = 20_000;

interface Peer {
  key: string;
  keyboard: Keyboard;
  newsTries: number;
}

export class Tower implements Stateful, Station {
  readonly mac = "02:ca:70:00:01:00";
  state = {
    channel: 1,
    inReach: true,
    toDrop: 0,
    layer: undefined as number | undefined,
    capsLock: false,
    peers: new Map<string, Peer>(),
    policyFrames: 0,
    /** The latest frame from a device's policy. */
    policyFrame: new Uint8Array() as Uint8Array,
    signals: {} as Record<string, SignalValue>,
  };
  private readonly events = new Events();
  private readonly air: Air;
  private readonly news: Alarm;
  private readonly silence: Alarm;

  constructor(private readonly world: World) {
    world.add(this);
    this.air = world.shared(Air);
    this.air.join(this);
    this.news = world.alarm(() => this.spreadNews());
    this.silence = world.alarm(() => this.show());
    this.show();
  }

  /**
   * `tower.keys`, `tower.presses`, `tower.scroll` (the sum of all detents), `tower.mouse` (`X,Y`)
   * and `tower.frames` (how many came from a policy).
   */
  get signals(): Readonly<Record<string, SignalValue>> {
    return this.state.signals;
  }

  on(name: "signal", listener: (name: string, value: SignalValue) => void): () => void {
    return this.events.on(name, listener);
  }

  addPeer(mac: string, localKey: Uint8Array): void {
    const key = pairKey(PRIMARY_KEY, localKey);
    this.state.peers.set(mac, { key, keyboard: newKeyboard(), newsTries: 0 });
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

  receive({ from, key, bytes }: Frame): void {
    const { state } = this;
    const peer = state.peers.get(from);
    if (peer?.key !== key) return;
    const report = decodeReport(bytes);
    if (report) {
      peer.keyboard.heardAt = this.world.now;
      accept(peer.keyboard, report, () => this.show());
      this.sendStatus(from, peer, ANSWER_US);
    } else if (bytes[0] === Port.Policy) {
      state.policyFrames++;
      state.policyFrame = bytes.slice(1);
      this.show();
    }
  }

  sent({ to, bytes }: Frame, acknowledged: boolean): void {
    const peer = this.state.peers.get(to);
    if (!peer?.newsTries || !acknowledged) return;
    if (this.status(peer).join() === bytes.join()) peer.newsTries = 0;
  }

  private announce(): void {
    for (const peer of this.state.peers.values()) peer.newsTries = NEWS_TRIES;
    this.news.after(0);
  }

  private spreadNews(): void {
    for (const [mac, peer] of this.state.peers) {
      if (peer.newsTries === 0) continue;
      if (--peer.newsTries > 0) this.news.after(NEWS_RETRY_US);
      this.sendStatus(mac, peer, 0);
    }
  }

  private status({ keyboard: { session, next } }: Peer): Uint8Array {
    return encodeStatus({ session, next, layer: this.state.layer, capsLock: this.state.capsLock });
  }

  private sendStatus(to: string, peer: Peer, delayUs: number): void {
    const { inReach, channel } = this.state;
    if (!inReach) return;
    const bytes = this.status(peer);
    this.air.send({ from: this.mac, to, channel, key: peer.key, mbps: 6, bytes }, delayUs);
  }

  /** Nothing stays held for a keyboard that has fallen silent. */
  private show(): void {
    const all = Array.from(this.state.peers.values(), (peer) => peer.keyboard);
    const holding = all.filter(
      ({ held, heardAt }) =>
        (held.keys.length > 0 || held.stickX !== 0 || held.stickY !== 0) &&
        this.world.now < heardAt + SILENCE_US,
    );
    const keys = new Set(holding.flatMap(({ held }) => held.keys.map(keyName)));
    const sum = (of: Keyboard[], value: (keyboard: Keyboard) => number): number =>
      of.reduce((total, keyboard) => total + value(keyboard), 0);
    const stick = [sum(holding, (k) => k.held.stickX), sum(holding, (k) => k.held.stickY)];

    this.silence.at(Math.min(...holding.map(({ heardAt }) => heardAt + SILENCE_US)));
    this.signal("tower.keys", [...keys].sort().join() || "none");
    this.signal("tower.presses", sum(all, (keyboard) => keyboard.presses));
    this.signal("tower.scroll", sum(all, (keyboard) => keyboard.detents));
    this.signal("tower.mouse", stick.join());
    this.signal("tower.frames", this.state.policyFrames);
  }

  private signal(name: string, value: SignalValue): void {
    if (this.state.signals[name] === value) return;
    this.state.signals[name] = value;
    this.events.emit("signal", name, value);
  }
}
