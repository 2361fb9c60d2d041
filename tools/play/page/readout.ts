/** The clock, the state, the current and the log. */
import type { Board } from "../../board/board.js";
import type { Signals } from "../../scenario/signals.js";
import { formatDuration, SECOND } from "../../text/units.js";
import type { Line } from "../messages.js";
import { byId, element, setText } from "./dom.js";
import { formatClock, formatCurrent, formatLife } from "./format.js";
import type { History } from "./history.js";

const LOG_LINES = 300;
const SIGNALS = ["chip", "wake", "boots", "radio"];

export class Readout {
  private readonly values = new Map<string, HTMLElement>();
  private unshown: Line[] = [];

  /** Any signal that is not in `ofBoard` is a value that the policy publishes, and is shown too. */
  constructor(
    private readonly board: Board,
    private readonly ofBoard: Signals,
    moreSignals: string[],
  ) {
    byId("signals").replaceChildren();
    byId("log").replaceChildren();
    for (const signal of [...SIGNALS, ...moreSignals]) this.addSignal(signal);
  }

  log(lines: Line[]): void {
    this.unshown = [...this.unshown, ...lines].slice(-LOG_LINES);
  }

  show(history: History): void {
    const { nowUs, latest } = history;
    const forUs = Math.floor((nowUs - history.sinceUs("state")) / SECOND) * SECOND;
    setText(byId("clock"), formatClock(nowUs));
    const state = latest.get("chip") === "off" ? "no power" : `${latest.get("state") ?? ""}`;
    setText(byId("state"), state);
    setText(byId("state-for"), `for ${formatDuration(forUs)}`);
    setText(byId("policy-name"), `${latest.get("policy") ?? ""}`);
    for (const signal of latest.keys())
      if (!this.ofBoard.has(signal) && signal !== "input") this.addSignal(signal);
    for (const [signal, node] of this.values) setText(node, `${latest.get(signal) ?? ""}`);
    this.showCurrent(history);
    this.showLog();
  }

  private addSignal(signal: string): void {
    if (this.values.has(signal)) return;
    const value = element("dd", { "data-signal": signal });
    this.values.set(signal, value);
    byId("signals").append(element("div", {}, element("dt", {}, signal), value));
  }

  private showCurrent(history: History): void {
    const { nowUs } = history;
    const { batteryMah } = this.board;
    // A second evens out pulses, but what came before a change of state would mislead.
    const fromUs = Math.max(nowUs - SECOND, history.sinceUs("state"), history.sinceUs("chip"));
    if (nowUs > fromUs) setText(byId("current"), formatCurrent(history.averageMa(fromUs, nowUs)));
    const averageMa = history.averageMa(0, nowUs);
    const life =
      batteryMah && averageMa > 0 ? `, ${formatLife(batteryMah / averageMa)} a charge` : "";
    setText(byId("average"), `average ${formatCurrent(averageMa)}${life}`);
  }

  private showLog(): void {
    if (this.unshown.length === 0) return;
    const log = byId("log");
    const follows = log.scrollTop + log.clientHeight >= log.scrollHeight - 24;
    for (const { atUs, kind, text } of this.unshown.splice(0)) {
      const time = element("time", {}, formatClock(atUs));
      log.append(element("li", { class: kind }, time, element("span", {}, text)));
    }
    while (log.childElementCount > LOG_LINES) log.firstElementChild?.remove();
    if (follows) log.scrollTop = log.scrollHeight;
  }
}
