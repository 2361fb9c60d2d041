/** Deepens all of a check's searches one level at a time, so that the first breach has the fewest events. */
import { setImmediate } from "node:timers/promises";
import { Search } from "./search.js";
import type { Subject } from "./subject.js";

const PROGRESS_MS = 200;

export interface CheckProgress {
  /** The number of events in the runs now being tried. */
  level: number;
  depth: number;
  states: number;
  runs: number;
}

export interface Limits {
  depth: number;
  /** It stops, short of the depth, once it has done this much. See `MonitoredDevice.steps`. */
  effort: number;
}

export class Exploration {
  /** One for each pass. */
  readonly searches: Search[];
  /** The depth of the breach, or else the greatest that was searched to its end. */
  depth = 0;
  failed?: Search;
  private reportedMs = performance.now();

  constructor(
    passes: Subject[],
    readonly limits: Limits,
    private readonly onProgress?: (progress: CheckProgress) => void,
  ) {
    this.searches = passes.map((subject) => new Search(subject));
  }

  total(figure: "states" | "runs" | "effort" | "cutShort"): number {
    return this.searches.reduce((sum, { follower }) => sum + follower[figure], 0);
  }

  reached(state: string): boolean {
    return this.searches.some(({ device }) => device.reached.has(state));
  }

  async run(): Promise<void> {
    for (let level = 0; level <= this.limits.depth; level++) {
      for (const search of this.searches.filter(({ subject }) => level <= subject.depth)) {
        if (!(await this.deepen(search, level))) return;
        if (search.finding) this.failed = search;
        if (this.failed) break;
      }
      this.depth = level;
      if (this.failed) return;
    }
  }

  /** False if the effort ran out. */
  private async deepen(search: Search, level: number): Promise<boolean> {
    const { depth, effort } = this.limits;
    for (const steps = search.deepen(level); !steps.next().done;) {
      if (this.total("effort") > effort) return false;
      if (performance.now() - this.reportedMs < PROGRESS_MS) continue;
      this.onProgress?.({ level, depth, states: this.total("states"), runs: this.total("runs") });
      // The caller may have a port or a page to serve.
      await setImmediate();
      this.reportedMs = performance.now();
    }
    return true;
  }
}
