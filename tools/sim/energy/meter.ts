/** Integrates the current of each part of a device. Charge is kept in mA·µs. */
import type { Board } from "../../board/board.js";
import type { Agenda } from "../agenda.js";
import type { Stateful } from "../stateful.js";
import { Profiler } from "./profile.js";
import type { EnergyReport } from "./report.js";

const US_PER_HOUR = 3.6e9;
/** The model's own parts, and a load for each of a board's roles. */
const MAX_PARTS = 16 + 64;

/** The states that are the chip's own. */
const PHASES = ["boot", "deep-sleep", "off"];

export class Meter implements Stateful {
  state = {
    ma: new Float64Array(MAX_PARTS),
    since: new Float64Array(MAX_PARTS),
    /** By part: drawn in the present state and not yet booked, and booked. */
    open: new Float64Array(MAX_PARTS),
    booked: new Float64Array(MAX_PARTS),
    name: "off",
    enteredAt: 0,
    states: new Map<string, { us: number; charge: number }>(),
    reason: null as string | null,
    reasonSince: 0,
    reasons: new Map<string, number>(),
  };
  private readonly parts = ["measured"];
  private readonly named = new Map<string, number>();
  private readonly profiler?: Profiler;
  private sampleAt = Infinity;

  constructor(
    private readonly agenda: Agenda,
    private readonly board: Board,
    profile: boolean,
  ) {
    this.state.enteredAt = agenda.now;
    if (!profile) return;
    this.profiler = new Profiler();
    this.sampleAt = 0;
  }

  /** The number by which `set` and `add` know a part. */
  part(name: string): number {
    if (!this.named.has(name)) this.named.set(name, this.parts.push(name) - 1);
    return this.named.get(name) as number;
  }

  /** A load has a part of its own, even if its role is named like one of the model's parts. */
  load(role: string): number {
    return this.parts.push(role) - 1;
  }

  /** The part draws `ma` from now on. */
  set(part: number, ma: number): void {
    const { state } = this;
    const { now } = this.agenda;
    if (now >= this.sampleAt) this.sample();
    state.open[part] += state.ma[part] * (now - state.since[part]);
    state.since[part] = now;
    state.ma[part] = ma;
  }

  /** A burst on top of what the part draws, booked at once. */
  add(part: number, ma: number, duration: number): void {
    if (this.agenda.now >= this.sampleAt) this.sample();
    this.state.open[part] += ma * duration;
  }

  /** What follows is booked to this state. */
  enter(name: string): void {
    if (name === this.state.name) return;
    this.book();
    this.state.name = name;
  }

  /** The same for a policy's state, which must not pass for one of the chip's. */
  enterPolicyState(name: string): void {
    this.enter(PHASES.includes(name) ? `${name} (policy)` : name);
  }

  /** Why the chip is up from now on; null while it sleeps or is off. */
  awakeFor(reason: string | null): void {
    if (reason !== this.state.reason) this.bookReason(reason);
  }

  get mah(): number {
    return this.chargeAt(this.agenda.now) / US_PER_HOUR;
  }

  timeIn(name: string): number {
    const { state } = this;
    const open = name === state.name ? this.agenda.now - state.enteredAt : 0;
    return (state.states.get(name)?.us ?? 0) + open;
  }

  report(): EnergyReport {
    const { state, board } = this;
    this.book();
    this.bookReason(state.reason);
    this.profiler?.sample(this.agenda.now, this.chargeAt(this.agenda.now));
    const byState = Array.from(state.states, ([name, { us, charge }]) => ({
      name,
      us,
      mah: charge / US_PER_HOUR,
      averageMa: charge / us,
      measured: this.measuredMa(name) !== undefined,
    })).filter(({ us }) => us > 0);
    const byPart = this.parts.map((name, i) => ({ name, mah: state.booked[i] / US_PER_HOUR }));
    const durationUs = byState.reduce((sum, { us }) => sum + us, 0);
    const mah = byPart.reduce((sum, part) => sum + part.mah, 0);
    const averageMa = durationUs === 0 ? 0 : (mah * US_PER_HOUR) / durationUs;
    return {
      durationUs,
      mah,
      averageMa,
      batteryDays: board.batteryMah && averageMa > 0 ? board.batteryMah / averageMa / 24 : null,
      byState: byState.sort((a, b) => b.mah - a.mah),
      byPart: byPart.filter((part) => part.mah > 0).sort((a, b) => b.mah - a.mah),
      awake: Array.from(state.reasons, ([name, us]) => ({ name, us })).sort((a, b) => b.us - a.us),
      profile: this.profiler?.result(),
    };
  }

  private measuredMa(name: string): number | undefined {
    return name === "off" ? undefined : this.board.currents.measured?.[name.toLowerCase()]?.ma;
  }

  private book(): void {
    const { state } = this;
    const { now } = this.agenda;
    const us = now - state.enteredAt;
    const measured = this.measuredMa(state.name);
    for (let part = 0; part < this.parts.length; part++) this.set(part, state.ma[part]);
    if (measured !== undefined) state.open.fill(0)[0] = measured * us;
    const total = state.states.get(state.name) ?? { us: 0, charge: 0 };
    total.us += us;
    for (let part = 0; part < this.parts.length; part++) {
      total.charge += state.open[part];
      state.booked[part] += state.open[part];
    }
    state.states.set(state.name, total);
    state.open.fill(0);
    state.enteredAt = now;
  }

  private bookReason(next: string | null): void {
    const { state } = this;
    const us = this.agenda.now - state.reasonSince;
    if (state.reason !== null && us > 0) {
      state.reasons.set(state.reason, (state.reasons.get(state.reason) ?? 0) + us);
    }
    state.reason = next;
    state.reasonSince = this.agenda.now;
  }

  /** `time` must not lie before the latest change. */
  private chargeAt(time: number): number {
    const { ma, since, open, booked, name, enteredAt } = this.state;
    const measured = this.measuredMa(name);
    let charge = (measured ?? 0) * (time - enteredAt);
    for (let part = 0; part < this.parts.length; part++) {
      charge += booked[part];
      if (measured === undefined) charge += open[part] + ma[part] * (time - since[part]);
    }
    return charge;
  }

  /** Nothing has changed since `sampleAt`, so a burst is not smeared over the quiet after it. */
  private sample(): void {
    const { profiler, sampleAt } = this;
    const { now } = this.agenda;
    if (!profiler) return;
    if (now - sampleAt > profiler.resolutionUs) profiler.sample(sampleAt, this.chargeAt(sampleAt));
    profiler.sample(now, this.chargeAt(now));
    this.sampleAt = now + profiler.resolutionUs;
  }
}
