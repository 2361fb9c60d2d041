/*! Includes uPlot (https://github.com/leeoniya/uPlot), copyright Leon Sorokin, MIT licence. */
/** The report's two plots, which share one time axis. */
import uPlot from "uplot";
import { DAY, formatDuration, HOUR, MINUTE, MS, SECOND } from "../../text/units.js";
import { formatTime } from "../../scenario/format.js";
import { formatCurrent, formatSpan } from "../figures.js";
import { lastAtOrBefore, type PageData, toTimes } from "./data.js";
import { Lane, LANE_HEIGHT } from "./lanes.js";

const LABEL_WIDTH = 104;
const FLOOR_MA = 0.001;
const CLOSEST_US = MS;
const AXIS = {
  stroke: "#55606e",
  font: "12px system-ui, sans-serif",
  grid: { stroke: "#e8ebef", width: 1 },
  ticks: { show: false },
};
const TICKS = [
  ...[100, 200, 500],
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500].map((n) => n * MS),
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((n) => n * unit)),
  ...[1, 2, 3, 6, 12].map((n) => n * HOUR),
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000].map((n) => n * DAY),
];

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const data = JSON.parse(element("data").textContent ?? "") as PageData;
const lanes = data.lanes.map((lane) => new Lane(lane));
const wholeUs = Math.max(data.durationUs, CLOSEST_US);
let [fromUs, toUs] = [0, wholeUs];

const sampleTimes = [0, ...toTimes(data.current.gaps)];
const charges = [0, ...toTimes(data.current.ma.map((ma, i) => ma * data.current.gaps[i]))];

function meanCurrent(startUs: number, endUs: number): number {
  const chargeAt = (us: number): number => {
    const i = lastAtOrBefore(sampleTimes, us);
    return charges[i] + (data.current.ma[i] ?? 0) * (us - sampleTimes[i]);
  };
  return (chargeAt(endUs) - chargeAt(startUs)) / (endUs - startUs);
}

/** The mean over each pixel, so that the picture adds up to the charge at any zoom. */
function currentInView(): uPlot.AlignedData {
  const count = Math.max(100, element("current").clientWidth - LABEL_WIDTH);
  const stepUs = (toUs - fromUs) / count;
  const times = Array.from({ length: count }, (_, i) => fromUs + i * stepUs);
  return [times, times.map((us) => Math.max(FLOOR_MA, meanCurrent(us, us + stepUs)))];
}

function drawLanes({ ctx: context, bbox }: uPlot): void {
  const scale = uPlot.pxRatio;
  context.save();
  context.font = `${12 * scale}px system-ui, sans-serif`;
  context.textBaseline = "middle";
  context.textAlign = "left";
  lanes.forEach((lane, i) => {
    const top = bbox.top + i * LANE_HEIGHT * scale;
    context.fillStyle = "#e8ebef";
    context.fillRect(bbox.left, top + (LANE_HEIGHT - 3) * scale, bbox.width, scale);
    context.fillStyle = "#14202b";
    context.fillText(lane.data.name, 0, top + (LANE_HEIGHT / 2) * scale, (LABEL_WIDTH - 4) * scale);
    const height = (LANE_HEIGHT - 4) * scale;
    lane.draw({ ...bbox, context, top: top + 2 * scale, height, fromUs, toUs });
  });
  context.fillStyle = "#c0392b";
  for (const us of data.failuresUs.filter((at) => at >= fromUs && at <= toUs)) {
    const x = bbox.left + ((us - fromUs) / (toUs - fromUs)) * bbox.width;
    context.fillRect(x - scale, bbox.top, 2 * scale, bbox.height);
  }
  context.restore();
}

/** What is under the cursor, or else the average of all that is in view. */
function readingOf(plot: uPlot): string {
  const left = plot.cursor.left ?? -1;
  if (left < 0) {
    const format = toUs - fromUs > 100 * MS ? formatTime : formatDuration;
    const current = formatCurrent(meanCurrent(fromUs, toUs));
    return `${format(fromUs)} to ${format(toUs)}: ${current} on average`;
  }
  const us = plot.posToVal(left, "x");
  const pixelUs = plot.posToVal(left + 1, "x") - us;
  const values = lanes
    .filter((lane) => lane.valueAt(us) !== "")
    .map((lane) => `${lane.data.name} ${lane.valueAt(us)}`);
  const time = pixelUs > 100 ? formatTime(us) : formatDuration(us);
  return [time, formatCurrent(meanCurrent(us, us + pixelUs)), ...values].join(" · ");
}

function readOut(plot: uPlot): void {
  element("readout").textContent = readingOf(plot);
}

function zoomToSelection(plot: uPlot): void {
  const { left, width } = plot.select;
  if (width < 3) return;
  const [start, end] = [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")];
  for (const one of plots) one.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  show(start, end - start);
}

function makePlot(
  id: string,
  height: number,
  y: uPlot.Scale,
  yAxis: uPlot.Axis,
  more: Partial<uPlot.Options>,
): uPlot {
  const xAxis: uPlot.Axis = {
    ...AXIS,
    incrs: TICKS,
    space: 110,
    size: id === "lanes" ? 1 : 28,
    values: (_, ticks) => ticks.map((us) => (id === "lanes" ? "" : formatDuration(us))),
  };
  const options: uPlot.Options = {
    width: element(id).clientWidth,
    height,
    padding: [id === "lanes" ? 0 : 12, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, sync: { key: "time" }, drag: { setScale: false } },
    scales: { x: { time: false, range: () => [fromUs, toUs] }, y },
    axes: [xAxis, { ...AXIS, size: LABEL_WIDTH, ...yAxis }],
    series: [{}, { stroke: "transparent", points: { show: false } }],
    ...more,
    hooks: { setCursor: [readOut], setSelect: [zoomToSelection], ...more.hooks },
  };
  return new uPlot(options, currentInView(), element(id));
}

const levels = data.current.ma.map((ma) => Math.log10(Math.max(FLOOR_MA, ma)));
const lowest = levels.reduce((a, b) => Math.min(a, b), 0) - 0.3;
const highest = levels.reduce((a, b) => Math.max(a, b), 1) + 0.2;
const decades = Array.from(
  { length: Math.floor(highest) - Math.floor(lowest) },
  (_, i) => 10 ** (Math.floor(highest) - i),
).reverse();

const plots = [
  makePlot(
    "lanes",
    lanes.length * LANE_HEIGHT + 1,
    { range: [0, 1] },
    { splits: [0], values: [""], grid: { show: false } },
    { hooks: { draw: [drawLanes] } },
  ),
  makePlot(
    "current",
    260,
    { distr: 3, range: [10 ** lowest, 10 ** highest] },
    {
      splits: decades,
      filter: (_, ticks) => ticks,
      values: (_, ticks) => ticks.map(formatCurrent),
    },
    {
      series: [{}, { stroke: "#c2571a", fill: "#c2571a22", width: 1.25, points: { show: false } }],
    },
  ),
];

function show(startUs: number, spanUs: number): void {
  const span = Math.min(wholeUs, Math.max(CLOSEST_US, spanUs));
  fromUs = Math.round(Math.min(Math.max(0, startUs), wholeUs - span));
  toUs = fromUs + Math.round(span);
  const points = currentInView();
  for (const plot of plots) plot.setData(points);
  readOut(plots[0]);
  const { resolutionUs } = data.current;
  element("grain").textContent =
    span / resolutionUs < 100
      ? `The current is averaged over ${formatSpan(resolutionUs)} or more.`
      : "";
}

function zoom(factor: number, aroundUs: number = (fromUs + toUs) / 2): void {
  show(aroundUs - (aroundUs - fromUs) * factor, (toUs - fromUs) * factor);
}

const pan = (share: number): void => show(fromUs + (toUs - fromUs) * share, toUs - fromUs);
const CONTROLS: [id: string, keys: string[], action: () => void][] = [
  ["earlier", ["ArrowLeft"], () => pan(-0.25)],
  ["later", ["ArrowRight"], () => pan(0.25)],
  ["in", ["+", "="], () => zoom(0.5)],
  ["out", ["-"], () => zoom(2)],
  ["all", ["0"], () => show(0, wholeUs)],
];
for (const [id, keys, action] of CONTROLS) {
  element(id).addEventListener("click", action);
  addEventListener(
    "keydown",
    (event) =>
      keys.includes(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey && action(),
  );
}
for (const plot of plots) {
  plot.over.addEventListener("dblclick", () => show(0, wholeUs));
  plot.over.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 0.75 : 1 / 0.75, plot.posToVal(event.offsetX, "x"));
  });
}
for (const button of document.querySelectorAll<HTMLElement>("[data-at]")) {
  button.addEventListener("click", () => {
    show(Number(button.dataset.at) - 2 * SECOND, 5 * SECOND);
    element("plots").scrollIntoView({ block: "nearest" });
  });
}
for (const [state, fill] of lanes.find((lane) => lane.data.name === "state")?.legend() ?? []) {
  const item = element("legend").appendChild(document.createElement("li"));
  item.textContent = state;
  item.style.borderColor = fill;
}
addEventListener("resize", () => {
  for (const plot of plots)
    plot.setSize({ width: element("current").clientWidth, height: plot.height });
  show(fromUs, toUs - fromUs);
});
show(0, wholeUs);
