/** The rolling timeline: a lane for each signal, above the modelled current on a log scale. */
import { isLit, type Signal, type Signals, type SignalValue } from "../../scenario/signals.js";
import { DAY, formatDuration, HOUR, MINUTE, SECOND } from "../../text/units.js";
import { formatCurrent } from "./format.js";
import type { History } from "./history.js";
import { glowOf } from "./lamps.js";

const LABELS_WIDTH = 84;
const LANE_HEIGHT = 18;
const CURRENT_HEIGHT = 92;
const AXIS_HEIGHT = 18;
const DECADES = { from: -2.5, to: 2.7 };
const TICKS_US = [SECOND, MINUTE, HOUR, DAY].flatMap((unit) =>
  (unit === HOUR ? [1, 2, 6, 12] : [1, 2, 5, 10, 30]).map((count) => count * unit),
);
const WORD_COLOURS = [
  "#7cc4f5",
  "#86d9a8",
  "#f5c869",
  "#c3a6f5",
  "#f59d8b",
  "#7edbd6",
  "#e8a3cf",
  "#c4cf7a",
];

/** The stretch of time that is shown, a column for each pixel. */
interface View {
  history: History;
  fromUs: number;
  columnUs: number;
  columns: number;
  /** How many of them lie before the present. */
  filled: number;
}

export class Chart {
  /** Infinity shows the whole run. */
  spanUs = Infinity;
  private readonly pen: CanvasRenderingContext2D;
  private readonly lanes: Signal[];
  private readonly wordColours = new Map<SignalValue, string>();

  constructor(
    private readonly canvas: HTMLCanvasElement,
    signals: Signals,
  ) {
    this.pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    const loads = [...signals.values()].filter(({ kind }) => kind === "output" || kind === "pixel");
    this.lanes = [
      { name: "state", kind: "word" },
      { name: "input", kind: "output" },
      { name: "radio", kind: "word" },
      ...loads,
    ];
    canvas.style.height = `${this.lanes.length * LANE_HEIGHT + CURRENT_HEIGHT + AXIS_HEIGHT}px`;
  }

  draw(history: History): void {
    const { canvas, pen } = this;
    const { clientWidth, clientHeight } = canvas;
    canvas.width = clientWidth * devicePixelRatio;
    canvas.height = clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(LABELS_WIDTH, 0);
    pen.font = "11px system-ui, sans-serif";
    pen.textBaseline = "middle";

    const spanUs = this.spanUs === Infinity ? Math.max(history.nowUs, 10 * SECOND) : this.spanUs;
    const columns = Math.max(1, clientWidth - LABELS_WIDTH);
    const columnUs = spanUs / columns;
    // On whole columns, so that the picture moves without shimmering.
    const fromUs = Math.max(0, Math.floor((history.nowUs - spanUs) / columnUs) * columnUs);
    const filled = Math.min(columns, Math.floor((history.nowUs - fromUs) / columnUs));
    const view = { history, fromUs, columnUs, columns, filled };

    this.drawAxis(view, clientHeight - AXIS_HEIGHT);
    this.lanes.forEach((lane, i) => this.drawLane(view, lane, i * LANE_HEIGHT));
    this.drawCurrent(view, clientHeight - AXIS_HEIGHT);
  }

  private themed(name: string): string {
    return getComputedStyle(this.canvas).getPropertyValue(`--${name}`);
  }

  private label(text: string, x: number, y: number, align: CanvasTextAlign): void {
    this.pen.fillStyle = this.themed("quiet");
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y, LABELS_WIDTH - 8);
  }

  private drawAxis({ fromUs, columnUs, columns }: View, bottom: number): void {
    const leastUs = 70 * columnUs;
    const tickUs = TICKS_US.find((us) => us >= leastUs) ?? Math.ceil(leastUs / DAY) * DAY;
    for (let atUs = Math.ceil(fromUs / tickUs) * tickUs; ; atUs += tickUs) {
      const x = Math.round((atUs - fromUs) / columnUs);
      if (x > columns - 20) return;
      this.pen.fillStyle = this.themed("line");
      this.pen.fillRect(x, 0, 1, bottom);
      this.label(formatDuration(atUs), x, bottom + AXIS_HEIGHT / 2 + 2, "center");
    }
  }

  private drawLane({ history, fromUs, columnUs, filled }: View, lane: Signal, top: number): void {
    const at = (x: number): SignalValue | undefined =>
      history.during(lane.name, fromUs + x * columnUs, fromUs + (x + 1) * columnUs);
    this.label(lane.name, -8, top + LANE_HEIGHT / 2, "right");
    for (let x = 0, end = 1; x < filled; x = end++) {
      const value = at(x);
      while (end < filled && at(end) === value) end++;
      if (value !== undefined) this.drawSpan(lane, value, x, top + 2, end - x);
    }
  }

  private drawSpan(lane: Signal, value: SignalValue, x: number, y: number, width: number): void {
    const { name: signal, kind } = lane;
    const { pen } = this;
    const height = LANE_HEIGHT - 4;
    const fill = (colour: string, share = 1): void => {
      pen.fillStyle = colour;
      pen.fillRect(x, y + height * (1 - share), width, height * share);
    };
    if (!isLit(value) || value === "none" || (signal === "radio" && value === "off")) return;
    if (kind === "pixel") {
      const { hue, level } = glowOf(value);
      fill("#2a3038");
      pen.globalAlpha = level;
      fill(hue);
      pen.globalAlpha = 1;
    } else if (kind === "output") {
      const colour = this.themed(signal === "input" ? "text" : "accent");
      fill(colour, Math.max(0.15, Number(value) / 100));
    } else if (signal === "radio") {
      fill(this.themed("quiet"), 0.5);
    } else {
      fill(this.colourOf(value));
      pen.fillStyle = "#14181d";
      pen.textAlign = "left";
      if (pen.measureText(`${value}`).width + 8 < width)
        pen.fillText(`${value}`, x + 4, y + height / 2 + 1);
    }
  }

  private colourOf(word: SignalValue): string {
    const colour =
      this.wordColours.get(word) ?? WORD_COLOURS[this.wordColours.size % WORD_COLOURS.length];
    this.wordColours.set(word, colour);
    return colour;
  }

  private drawCurrent({ history, fromUs, columnUs, columns, filled }: View, bottom: number): void {
    const { pen } = this;
    const yOf = (ma: number): number => {
      const share = (Math.log10(Math.max(ma, 1e-9)) - DECADES.from) / (DECADES.to - DECADES.from);
      return bottom - Math.max(0, Math.min(1, share)) * CURRENT_HEIGHT;
    };
    for (const ma of [0.01, 0.1, 1, 10, 100]) {
      pen.fillStyle = this.themed("line");
      pen.fillRect(0, Math.round(yOf(ma)), columns, 1);
      this.label(formatCurrent(ma), -8, yOf(ma), "right");
    }
    pen.beginPath();
    for (let x = 0; x < filled; x++) {
      const ma = history.averageMa(fromUs + x * columnUs, fromUs + (x + 1) * columnUs);
      pen.lineTo(x + 0.5, yOf(ma));
    }
    pen.strokeStyle = pen.fillStyle = this.themed("current");
    pen.lineWidth = 1.5;
    pen.lineJoin = "round";
    pen.stroke();
    pen.lineTo(filled, bottom);
    pen.lineTo(0, bottom);
    pen.globalAlpha = 0.15;
    pen.fill();
  }
}
