/** Gathers what the page is to show, between one frame and the next. */
import { formatCommand } from "../../scenario/format.js";
import type { Observer } from "../../scenario/observer.js";
import type { Simulation } from "../../scenario/simulation.js";
import type { SignalValue } from "../../scenario/signals.js";
import type { Action } from "../../scenario/steps.js";
import type { LogLine } from "../../sim/events.js";
import type { Frame } from "../messages.js";

const SECONDS_AN_HOUR = 3600;

type News = Pick<Frame, "changes" | "samples" | "lines">;

export class Feed implements Observer {
  private news: News = { changes: [[0, "input", 0]], samples: [[0, 0]], lines: [] };
  private simulation?: Simulation;

  /** It must also be one of the simulation's observers. */
  follow(simulation: Simulation): void {
    this.simulation = simulation;
    const closed = new Set<string>();
    simulation.device.on("contact", (name, isClosed) => {
      if (isClosed) closed.add(name);
      else closed.delete(name);
      if (closed.size === Number(isClosed))
        this.news.changes.push([simulation.now, "input", 100 * closed.size]);
    });
    simulation.device.on("violation", ({ at, rule, message }) => {
      this.news.lines.push({ atUs: at, kind: "warning", text: `chip model (${rule}): ${message}` });
    });
  }

  change(atUs: number, signal: string, value: SignalValue): void {
    this.news.changes.push([atUs, signal, value]);
    this.sample();
  }

  action(atUs: number, action: Action): void {
    const text = action.kind === "push" ? `push build ${action.policy}` : formatCommand(action);
    this.news.lines.push({ atUs, kind: "input", text });
  }

  log(atUs: number, { level, tag, text }: LogLine): void {
    const kind = level === "E" || level === "W" ? "warning" : "log";
    this.news.lines.push({ atUs, kind, text: tag === "catnap" ? text : `${tag}: ${text}` });
  }

  sample(): void {
    if (!this.simulation) return;
    const { now, device } = this.simulation;
    this.news.samples.push([now, device.chip.meter.mah * SECONDS_AN_HOUR]);
  }

  take(): News {
    const { news } = this;
    this.news = { changes: [], samples: [], lines: [] };
    return news;
  }
}
