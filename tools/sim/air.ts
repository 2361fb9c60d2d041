/** The air between radios: 802.11 timing and acknowledgements, and seeded loss, duplication and reordering. */
import type { Alarm } from "./agenda.js";
import { scramble } from "./scramble.js";
import type { Stateful } from "./stateful.js";
import type { World } from "./world.js";

export const BROADCAST = "ff:ff:ff:ff:ff:ff";

export interface Frame {
  from: string;
  to: string;
  channel: number;
  /** What it was encrypted with; "" for a frame in the clear. */
  key: string;
  mbps: 1 | 6;
  bytes: Uint8Array;
}

export interface Station {
  readonly mac: string;
  /** Asked once for each frame to it. A radio acknowledges what it hears, readable or not. */
  canReceive(frame: Frame): boolean;
  receive(frame: Frame): void;
  /** The end of a `send`, and the time that the station spent transmitting for it. */
  sent(frame: Frame, acknowledged: boolean, transmitUs: number): void;
}

/** Shares of all frames, from 0 to 1. */
export interface Interference {
  /** Lost in spite of the radio's own retries. */
  loss: number;
  /** Delivered, and reported to the sender as lost. */
  acknowledgementLoss: number;
  duplication: number;
  /** Held back for up to 30 ms, so that later ones overtake it. */
  reordering: number;
  seed: number;
}

type Transmission = { at: number; frame: Frame } & (
  | { stage: "arrives" }
  | { stage: "late"; station: number }
  | { stage: "done"; acknowledged: boolean; attempts: number }
);

/** The gap before a frame and the mean back-off. */
const ACCESS_US = 200;
/** 802.11's short retry limit. ESP-IDF's is inside a binary. */
const ATTEMPTS = 7;
const MAX_LATE_US = 30_000;
/** docs/en/api-reference/network/esp_now.rst, "Frame Format"; CCMP adds a header and a check. */
const OVERHEAD_BYTES = 43;
const CCMP_BYTES = 16;
const ACKNOWLEDGEMENT_BYTES = 14;

function airtimeUs(bytes: number, mbps: Frame["mbps"]): number {
  return Math.ceil((mbps === 1 ? 192 : 30) + (bytes * 8) / mbps);
}

function frameUs({ bytes, key, mbps }: Frame): number {
  return airtimeUs(OVERHEAD_BYTES + (key === "" ? 0 : CCMP_BYTES) + bytes.length, mbps);
}

export function acknowledgementUs({ to, mbps }: Frame): number {
  return to === BROADCAST ? 0 : airtimeUs(ACKNOWLEDGEMENT_BYTES, mbps);
}

/** Get it with `world.shared(Air)`. */
export class Air implements Stateful {
  state = {
    interference: { loss: 0, acknowledgementLoss: 0, duplication: 0, reordering: 0, seed: 1 },
    transmissions: [] as Transmission[],
    freeAt: 0,
  };
  private readonly stations: Station[] = [];
  private readonly taps: ((frame: Frame) => void)[] = [];
  private readonly alarm: Alarm;

  constructor(private readonly world: World) {
    this.alarm = world.alarm(() => this.runNextStage());
  }

  join(station: Station): void {
    this.stations.push(station);
  }

  /** What is not named stays as it was. */
  disturb(interference: Partial<Interference>): void {
    Object.assign(this.state.interference, interference);
  }

  /** Shows `listener` every frame that is sent. */
  tap(listener: (frame: Frame) => void): void {
    this.taps.push(listener);
  }

  /** Transmits after `delayUs`, once the air is free. */
  send(frame: Frame, delayUs = 0): void {
    const at = Math.max(this.world.now + delayUs, this.state.freeAt) + ACCESS_US + frameUs(frame);
    this.state.freeAt = at + acknowledgementUs(frame);
    for (const listener of this.taps) listener(frame);
    this.schedule({ at, frame, stage: "arrives" });
  }

  /** A radio has stopped: what it was sending goes nowhere, and it is not told. */
  abandon(mac: string): void {
    const { state } = this;
    state.transmissions = state.transmissions.filter(
      (f) => f.frame.from !== mac || f.stage === "late",
    );
    this.setAlarm();
  }

  private schedule(transmission: Transmission): void {
    const { transmissions } = this.state;
    const place = transmissions.findLastIndex(({ at }) => at <= transmission.at) + 1;
    transmissions.splice(place, 0, transmission);
    this.setAlarm();
  }

  private setAlarm(): void {
    this.alarm.at(this.state.transmissions.at(0)?.at ?? Infinity);
  }

  private runNextStage(): void {
    const transmission = this.state.transmissions.shift() as Transmission;
    const { frame } = transmission;
    this.setAlarm();
    if (transmission.stage === "arrives") return this.arrive(frame);
    if (transmission.stage === "late") return this.stations[transmission.station].receive(frame);
    const sender = this.stations.find(({ mac }) => mac === frame.from);
    sender?.sent(frame, transmission.acknowledged, transmission.attempts * frameUs(frame));
  }

  /** Nobody acknowledges a broadcast, so it is sent once and always counts as a success. */
  private arrive(frame: Frame): void {
    const { interference } = this.state;
    const broadcast = frame.to === BROADCAST;
    let heard = false;
    for (const [place, station] of this.stations.entries()) {
      const addressed = broadcast ? station.mac !== frame.from : station.mac === frame.to;
      if (!addressed || this.chance(interference.loss) || !station.canReceive(frame)) continue;
      heard = true;
      if (this.chance(interference.duplication)) this.deliverLate(frame, place);
      if (this.chance(interference.reordering)) this.deliverLate(frame, place);
      else station.receive(frame);
    }
    const acknowledged = broadcast || (heard && !this.chance(interference.acknowledgementLoss));
    const attempts = acknowledged ? 1 : ATTEMPTS;
    const attemptUs = ACCESS_US + frameUs(frame) + acknowledgementUs(frame);
    const at = this.world.now + acknowledgementUs(frame) + (attempts - 1) * attemptUs;
    this.schedule({ at, frame, stage: "done", acknowledged, attempts });
  }

  private deliverLate(frame: Frame, station: number): void {
    const at = this.world.now + Math.ceil(this.random() * MAX_LATE_US);
    this.schedule({ at, frame, stage: "late", station });
  }

  private chance(share: number): boolean {
    return share > 0 && this.random() < share;
  }

  private random(): number {
    const { interference } = this.state;
    interference.seed = scramble(interference.seed);
    return interference.seed / 2 ** 32;
  }
}
