/** Draws the signals as bands. The work goes by pixels, not by changes, so a long run is as quick as a short one. */
import { channels } from "../../scenario/signals.js";
import { BUSY, type LaneData, lastAtOrBefore, toTimes } from "./data.js";

export const LANE_HEIGHT = 24;

const PALETTE = [
  "#8ecae6",
  "#ffd166",
  "#b8a1e3",
  "#8fd6a8",
  "#f4a58a",
  "#f2a7c9",
  "#9fb8ad",
  "#d9c58b",
];
const BUSY_FILL = "#4a7fb5";
const RESTING = ["", "0", "off", "none", "#000000"];

export interface View {
  context: CanvasRenderingContext2D;
  left: number;
  top: number;
  width: number;
  height: number;
  fromUs: number;
  toUs: number;
}

export class Lane {
  private readonly times: number[];

  constructor(readonly data: LaneData) {
    this.times = toTimes(data.gaps);
  }

  valueAt(us: number): string {
    return this.data.values[this.data.picks[lastAtOrBefore(this.times, us)]] ?? "";
  }

  /** Each value with its colour, for bands too narrow to hold a label. */
  legend(): [value: string, fill: string][] {
    return this.data.values
      .map((value, pick): [string, string] => [value, this.colours(pick)[0]])
      .filter(([value]) => !RESTING.includes(value));
  }

  /** In canvas pixels. */
  draw(view: View): void {
    const { left, width, fromUs, toUs } = view;
    const { times } = this;
    const usPerPixel = (toUs - fromUs) / width;
    for (let x = 0; x < width;) {
      const first = lastAtOrBefore(times, fromUs + x * usPerPixel);
      const last = lastAtOrBefore(times, fromUs + (x + 1) * usPerPixel);
      const end =
        first === last ? Math.floor(((times[last + 1] ?? Infinity) - fromUs) / usPerPixel) : 0;
      const span = Math.min(width, Math.max(end, x + 1)) - x;
      // A pixel that holds a pulse shows it, however short it was.
      const inside = this.data.picks.slice(Math.max(first, 0), Math.min(last + 1, first + 4));
      const pick = inside.findLast((one) => !RESTING.includes(this.data.values[one]));
      if (pick !== undefined) this.band(view, pick, left + x, span);
      x += span;
    }
  }

  private band({ context, top, height }: View, pick: number, x: number, width: number): void {
    const value = this.data.values[pick];
    const [fill, ink] = this.colours(pick);
    context.fillStyle = fill;
    context.fillRect(x, top, width, height);
    const label = this.data.kind === "output" && /^\d/.test(value) ? `${value}%` : value;
    if (width < 16 || context.measureText(label).width + 8 > width) return;
    context.fillStyle = ink;
    context.fillText(label, x + 4, top + height / 2);
  }

  private colours(pick: number): [fill: string, ink: string] {
    const { kind, values } = this.data;
    const value = values[pick];
    if (value === "float") return ["#c0392b", "#fff"];
    if (value === "deep-sleep") return ["#3d4a63", "#fff"];
    if (value === BUSY || kind === "output" || kind === "list" || kind === "input")
      return [BUSY_FILL, "#fff"];
    if (kind !== "pixel") return [PALETTE[pick % PALETTE.length], "#14202b"];
    // A pixel at 1% is black on a screen: show its hue, paler the dimmer it is, and white as grey.
    const rgb = channels(value);
    const peak = Math.max(...rgb);
    const shown = rgb.map((level) => Math.round(40 + (level / peak) * 140));
    return [`rgb(${shown.join(" ")} / ${0.3 + 0.7 * (peak / 255) ** 0.4})`, "#14202b"];
  }
}
