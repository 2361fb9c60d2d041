/** Decides which states count as equal, by giving each a key. docs/check.md says what a key omits. */
import { RoleKind } from "../abi/constants.js";
import { rolesOf } from "../board/board.js";
import { isLit, type SignalValue } from "../scenario/signals.js";
import { Region } from "./region.js";
import type { MonitoredDevice } from "./monitored-device.js";

const PHASE_SIGNALS = ["chip", "state"];

/** A timer's place in the order in which they are due, from 1. It is 0 for one that is stopped. */
function rank(dueUs: number, timersUs: number[]): number {
  let place = 1;
  for (const otherUs of timersUs) if (otherUs < dueUs) place++;
  return dueUs === Infinity ? 0 : place;
}

/** Two 32-bit hashes, which make a 53-bit key. */
class Hash {
  private low: number;
  private high: number;

  constructor(from?: Hash) {
    this.low = from?.low ?? 0;
    this.high = from?.high ?? 0;
  }

  add(word: number): void {
    const low = Math.imul(this.low ^ word, 0x9e3779b1) + 1;
    const high = Math.imul(this.high + word, 0x85ebca6b) + 1;
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  }

  get value(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }
}

/** What `hash` leaves out of the counters goes into `counts`. */
function addRegion(region: Region, words: Int32Array, hash: Hash, counts: Hash): void {
  region.update(words);
  hash.add(region.state.low);
  hash.add(region.state.high);
  counts.add(region.counts.low);
  counts.add(region.counts.high);
}

export interface Keys {
  /** States that share this have the same future when left alone, so only one is followed. */
  state: number;
  /** The policy's side of it. States that share this get each event at each deadline only once. */
  situation: number;
  /** The declared state and the positions of the controls. Each of these gets every event once. */
  phase: number;
  /** The values of the counters, which the other three leave out. */
  counts: number;
}

export class Merger {
  private readonly regions = { rtc: new Region(), variables: new Region(), memory: new Region() };
  private readonly numbers = new Map<SignalValue, number>();
  private readonly signals: string[];
  private readonly pixels: string[];
  /** The policy is not told at once when a slow control, such as the battery, changes. */
  private readonly slowControls: string[];
  private readonly fastControls: string[];

  constructor(private readonly device: MonitoredDevice) {
    const { board, environment } = device.subject;
    const outputs = rolesOf(board, RoleKind.Output).map(({ name }) => name);
    this.pixels = rolesOf(board, RoleKind.Pixel).map(({ name }) => name);
    const controls = Object.keys(environment.initial);
    const isFast = (name: string): boolean =>
      environment.moves.some(({ sets, slow }) => !slow && sets?.[0] === name);
    this.signals = ["chip", "radio", ...outputs];
    this.fastControls = controls.filter(isFast);
    this.slowControls = controls.filter((name) => !isFast(name));
  }

  get counters(): number {
    return Object.values(this.regions).reduce((sum, region) => sum + region.counters, 0);
  }

  /** Call the device's `inspect` first. */
  keys(): Keys {
    const { inspector, monitor } = this.device;
    const [hash, counts] = [new Hash(), new Hash()];
    this.addValues(hash, this.fastControls);
    const phase = new Hash(hash);
    this.addValues(phase, PHASE_SIGNALS);
    this.addValues(phase, this.slowControls);

    this.addValues(hash, this.signals);
    this.addPolicy(hash, counts);
    const { timersUs } = inspector;
    const ranks = timersUs.map((dueUs) => rank(dueUs, timersUs));
    for (const place of ranks) hash.add(Math.min(place, 2));
    const situation = hash.value;

    for (const place of ranks) hash.add(place);
    for (const since of monitor.since) hash.add(since >= 0 ? 1 : 0);
    this.addValues(hash, this.slowControls);
    this.addValues(hash, this.device.subject.environment.signals);
    for (const name of this.pixels) hash.add(Number(isLit(this.device.values[name])));
    return { state: hash.value, situation, phase: phase.value, counts: counts.value };
  }

  private addPolicy(hash: Hash, counts: Hash): void {
    const { device, regions } = this;
    const { inspector, values } = device;
    addRegion(regions.rtc, inspector.rtcWords, hash, counts);
    if (!inspector.isLoaded) {
      hash.add(values.chip === "on" ? this.number(values.wake) : Number(device.cannotWake));
      hash.add(device.wakePins);
      return;
    }
    hash.add(Number(inspector.isSleepRequested));
    hash.add(Number(inspector.isSleepPostponed));
    hash.add(Number(inspector.allowsLightSleep));
    hash.add(Number(device.hasNewActivity));
    addRegion(regions.variables, inspector.variables, hash, counts);
    addRegion(regions.memory, inspector.memory(device.subject.image.memoryBytes), hash, counts);
  }

  private addValues(hash: Hash, names: string[]): void {
    for (const name of names) hash.add(this.number(this.device.values[name]));
  }

  private number(value: SignalValue): number {
    let number = this.numbers.get(value);
    if (number === undefined) this.numbers.set(value, (number = this.numbers.size));
    return number;
  }
}
