/** Keeps what the page draws, within a bounded size however long the run is. */
import { formatCommand } from "../scenario/format.js";
import type { Observer } from "../scenario/observer.js";
import type { Signals, SignalValue } from "../scenario/signals.js";
import { type Action, lastsUntil } from "../scenario/steps.js";
import type { CurrentProfile } from "../sim/energy/profile.js";
import { MS } from "../text/units.js";
import { BUSY, type LaneData, type PageData, toGaps } from "./page/data.js";

const MAX_CHANGES = 150_000;

class Track {
  private times: number[] = [];
  private values: string[] = [];
  /** Changes closer than this are kept as one busy stretch. */
  private grainUs = 0;

  add(atUs: number, value: string): void {
    const { times, values } = this;
    const last = times.length - 1;
    if (last >= 0 && atUs - times[last] < this.grainUs) {
      values[last] = BUSY;
      if (values[last - 1] === BUSY) [times.length, values.length] = [last, last];
    }
    times.push(atUs);
    values.push(value);
    if (times.length > MAX_CHANGES) this.coarsen();
  }

  data(name: string, kind: LaneData["kind"]): LaneData {
    const places = new Map([...new Set(this.values)].map((value, place) => [value, place]));
    const picks = this.values.map((value) => places.get(value) ?? 0);
    return { name, kind, values: [...places.keys()], gaps: toGaps(this.times), picks };
  }

  private coarsen(): void {
    const { times, values } = this;
    [this.times, this.values] = [[], []];
    this.grainUs = Math.max(MS, 2 * this.grainUs);
    times.forEach((atUs, i) => this.add(atUs, values[i]));
  }
}

export class Recorder implements Observer {
  private readonly tracks = new Map<string, Track>();
  private readonly inputs = new Track();
  private inputOverUs = Infinity;

  constructor(private readonly signals: Signals) {
    for (const { name, isUndrawn } of signals.values())
      if (!isUndrawn) this.tracks.set(name, new Track());
  }

  change(atUs: number, signal: string, value: SignalValue): void {
    this.tracks.get(signal)?.add(atUs, String(value));
  }

  /** An action shows for as long as it lasts, and a press until the next action. */
  action(atUs: number, command: Action): void {
    if (this.inputOverUs < atUs) this.inputs.add(this.inputOverUs, "");
    this.inputs.add(atUs, formatCommand(command));
    this.inputOverUs =
      command.kind === "press" ? Infinity : Math.max(lastsUntil({ atUs, command }), atUs + 10 * MS);
  }

  data(durationUs: number, profile: CurrentProfile, failuresUs: number[]): PageData {
    if (this.inputOverUs < durationUs) this.inputs.add(this.inputOverUs, "");
    const signals = [...this.tracks].map(([name, track]) =>
      track.data(name, this.signals.get(name)?.kind ?? "word"),
    );
    // A signal that never changes gets no lane. The first start of a policy is not a change.
    const drawn = signals.filter(
      ({ name, values }) => name === "chip" || values.length > (name === "policy" ? 2 : 1),
    );
    const gaps = toGaps([...profile.startUs, durationUs]).slice(1);
    const ma = profile.ma.map((level) => Number(level.toPrecision(4)));
    return {
      durationUs,
      lanes: [this.inputs.data("input", "input"), ...drawn],
      current: { gaps, ma, resolutionUs: profile.resolutionUs },
      failuresUs,
    };
  }
}
