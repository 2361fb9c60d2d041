/** Current over time, as steps that get coarser as a run gets longer. No charge is lost. */

interface Steps {
  /** Step `i` lasts from `startUs[i]` to the next start, or to the end of the run. */
  startUs: number[];
  ma: number[];
}

export interface CurrentProfile extends Steps {
  /** Anything shorter has been averaged with its neighbours. */
  resolutionUs: number;
}

export const MAX_STEPS = 150_000;
/** Neighbours that differ by less than this share are one step. */
const SAME = 0.03;

export class Profiler {
  /** No step is shorter. */
  resolutionUs = 250;
  private steps: Steps = { startUs: [], ma: [] };
  private endUs = 0;
  private charge = 0;

  /** `charge` is the total so far, in mA·µs. */
  sample(time: number, charge: number): void {
    if (time <= this.endUs) return;
    this.append(time, (charge - this.charge) / (time - this.endUs));
    this.charge = charge;
    while (this.steps.ma.length > MAX_STEPS) this.coarsen();
  }

  result(): CurrentProfile {
    const { startUs, ma } = this.steps;
    return { startUs: [...startUs], ma: [...ma], resolutionUs: this.resolutionUs };
  }

  private append(until: number, ma: number): void {
    const { startUs, ma: levels } = this.steps;
    const last = levels.length - 1;
    const lastUs = last < 0 ? Infinity : this.endUs - startUs[last];
    const newUs = until - this.endUs;
    const alike = last >= 0 && Math.abs(ma - levels[last]) <= SAME * ma;
    if (alike || (lastUs < this.resolutionUs && newUs < 2 * this.resolutionUs)) {
      levels[last] = (levels[last] * lastUs + ma * newUs) / (lastUs + newUs);
    } else {
      startUs.push(this.endUs);
      levels.push(ma);
    }
    this.endUs = until;
  }

  private coarsen(): void {
    const { startUs, ma } = this.steps;
    const { endUs } = this;
    this.resolutionUs *= 2;
    this.steps = { startUs: [], ma: [] };
    this.endUs = startUs[0];
    ma.forEach((level, i) => this.append(startUs.at(i + 1) ?? endUs, level));
  }
}
