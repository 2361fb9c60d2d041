/** Turns a drawing into SVG nodes. Nothing is ever parsed as markup. */
import {
  type Box,
  type Drawing,
  LINE_HEIGHT,
  type Measure,
  type PlacedArrow,
  type Rectangle,
} from "../../diagram/layout.js";
import { End } from "../../image/origin.js";

const FONTS = { name: "600 12px system-ui, sans-serif", text: "11px system-ui, sans-serif" };
/** Text that is any smaller is hard to read, so a wider diagram scrolls instead. */
const SMALLEST_SCALE = 0.85;
/** What the page needs above and below the diagram. */
const HEIGHT_AROUND = 190;
const CORNER_RADIUS = 6;

const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;

export const measure: Measure = (text, font) => {
  ruler.font = FONTS[font];
  return ruler.measureText(text).width;
};

function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}

function rectangle({ x, y, width, height }: Rectangle, rx: number): SVGElement {
  return shape("rect", { x, y, width, height, rx });
}

function textLines(lines: string[], x: number, top: number, font: "name" | "text"): SVGElement[] {
  return lines.map((line, i) => {
    const node = shape("text", { class: font, x, y: top + (i + 0.5) * LINE_HEIGHT }, line);
    node.style.font = FONTS[font];
    return node;
  });
}

function drawBox(box: Box): SVGElement {
  const { name, kind, notes, text, width } = box;
  if (name === End.Start) return shape("g", { class: "start" }, rectangle(box, width / 2));
  const textX = text.x + (kind === "parent" ? 0 : text.width / 2);
  return shape(
    "g",
    { class: kind, "data-state": name },
    rectangle(box, 8),
    ...textLines([name], textX, text.y, "name"),
    ...textLines(notes, textX, text.y + LINE_HEIGHT, "text"),
  );
}

/** The lines are all level or upright. Each corner is rounded. */
function pathThrough(points: PlacedArrow["points"]): string {
  const steps = points.map(({ x, y }, i) => {
    if (i === 0 || i === points.length - 1) return `${i === 0 ? "M" : "L"}${x} ${y}`;
    const [before, after] = [points[i - 1], points[i + 1]].map((other) => {
      const distance = Math.hypot(other.x - x, other.y - y);
      const share = Math.min(0.5, CORNER_RADIUS / distance);
      return `${x + (other.x - x) * share} ${y + (other.y - y) * share}`;
    });
    return `L${before} Q${x} ${y} ${after}`;
  });
  return steps.join(" ");
}

function drawArrow({ from, to, points, label }: PlacedArrow): SVGElement {
  const [before, tip] = points.slice(-2);
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const transform = `translate(${tip.x} ${tip.y}) rotate(${degrees})`;
  const arrow = shape(
    "g",
    { class: "arrow", "data-from": from, "data-to": to },
    shape("path", { d: pathThrough(points) }),
    shape("polygon", { points: "0,0 -7,-3.5 -7,3.5", transform }),
  );
  if (label) {
    const lines = textLines(label.lines, label.x + label.width / 2, label.y + 1, "text");
    arrow.append(rectangle(label, 4), ...lines);
  }
  return arrow;
}

export function drawDiagram(drawing: Drawing): {
  svg: SVGElement;
  boxes: SVGElement[];
  arrows: SVGElement[];
} {
  const { width, height } = drawing;
  const [boxes, arrows] = [drawing.boxes.map(drawBox), drawing.arrows.map(drawArrow)];
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}` }, ...arrows, ...boxes);
  const fitting = `min(100%, (100vh - ${HEIGHT_AROUND}px) * ${width / height})`;
  svg.style.width = `clamp(${width * SMALLEST_SCALE}px, ${fitting}, ${width}px)`;
  return { svg, boxes, arrows };
}
