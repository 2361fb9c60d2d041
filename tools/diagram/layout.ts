/** Places a diagram's boxes and arrows, with ELK. All positions are in pixels from the top left. */
import type { ELK, ElkExtendedEdge, ElkNode, ElkPoint, LayoutOptions } from "elkjs";
import { type Diagram, End } from "../image/origin.js";
import { childrenOf, joinArrows, type JoinedArrow } from "./index.js";

export const LINE_HEIGHT = 14;
/** Between a box's edge and its text. */
const PADDING = { x: 9, y: 6 };
/** A longer line is broken at a space. */
const WRAP_WIDTH = { label: 140, note: 230 };
/** It indents the rest of a broken line. SVG would drop plain spaces. */
const EM_SPACE = "\u2003";
const START_SIZE = 14;
/** Between a parent's edge and its children. */
const INSET = 12;

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Box extends Rectangle {
  /** A state's name or an End. */
  name: string;
  kind: "state" | "parent" | "end";
  /** The lines below the name. */
  notes: string[];
  /** Where the name and the notes go. */
  text: Rectangle;
}

export interface PlacedArrow extends JoinedArrow {
  points: ElkPoint[];
  label?: Rectangle & { lines: string[] };
}

export interface Drawing {
  width: number;
  height: number;
  /** A parent comes before its children. */
  boxes: Box[];
  arrows: PlacedArrow[];
}

/** The width of a line of text. A name has a font of its own. */
export type Measure = (text: string, font: "name" | "text") => number;

/** ELK does not pass these down from a parent to its children. */
const SPACING: LayoutOptions = {
  "elk.spacing.nodeNode": "16",
  "elk.spacing.edgeNode": "12",
  "elk.spacing.edgeEdge": "10",
  "elk.spacing.edgeLabel": "3",
  "elk.spacing.nodeSelfLoop": "16",
  "elk.layered.spacing.nodeNodeBetweenLayers": "12",
  "elk.layered.spacing.edgeNodeBetweenLayers": "12",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "7",
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
  "elk.layered.cycleBreaking.strategy": "DEPTH_FIRST",
};

const LAYERED: LayoutOptions = {
  ...SPACING,
  "elk.algorithm": "layered",
  "elk.direction": "DOWN",
  "elk.hierarchyHandling": "INCLUDE_CHILDREN",
};

/** Layers would put states that no arrow joins in one long row. */
const PACKED: LayoutOptions = {
  "elk.algorithm": "rectpacking",
  "elk.aspectRatio": "2.5",
  "elk.spacing.nodeNode": "10",
};

function wrap(text: string, width: number, measure: Measure): string[] {
  const lines: string[] = [];
  // A slash stays with the action that follows it.
  for (const word of text.match(/(\/ )?\S+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length === 0 || measure(longer, "text") > width) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

function widthOf(lines: string[], measure: Measure): number {
  return Math.ceil(Math.max(0, ...lines.map((line) => measure(line, "text"))));
}

function rectangleOf({ x = 0, y = 0, width = 0, height = 0 }: Partial<Rectangle>): Rectangle {
  return { x, y, width, height };
}

/** Arrows enter a parent through the strip that holds its text, so the text takes the first gap. */
function placeText(box: Box, arrows: PlacedArrow[]): Rectangle {
  const text = { ...box.text, x: box.x + PADDING.x, y: box.y + PADDING.y };
  if (box.kind !== "parent") return text;
  const crossings = arrows.flatMap(({ points }) =>
    points.filter(({ y }, i) => i > 0 && y < text.y !== points[i - 1].y < text.y).map(({ x }) => x),
  );
  for (const x of crossings.sort((a, b) => a - b))
    if (x > text.x - PADDING.x && x < text.x + text.width + PADDING.x / 2) text.x = x + PADDING.x;
  return text;
}

export async function layOut(diagram: Diagram, elk: ELK, measure: Measure): Promise<Drawing> {
  const withMargin = new Set<string>();
  for (;;) {
    const drawing = await layOutOnce(diagram, elk, measure, withMargin);
    const crowded = drawing.boxes.filter(
      ({ name, kind, text, x, width }) =>
        kind === "parent" && text.x + text.width > x + width && !withMargin.has(name),
    );
    if (crowded.length === 0) return drawing;
    for (const { name } of crowded) withMargin.add(name);
  }
}

/** The parents `withMargin` have their text to the left of their children, where no arrow goes. */
async function layOutOnce(
  diagram: Diagram,
  elk: ELK,
  measure: Measure,
  withMargin: Set<string>,
): Promise<Drawing> {
  const arrows = joinArrows(diagram);
  const contents = new Map<string, Pick<Box, "kind" | "notes" | "text">>();

  function node(name: string, texts: string[], kind: Box["kind"] = "state"): ElkNode {
    const children = childrenOf(diagram, name).map((child) => node(child.name, child.notes));
    const indent = children.length > 0 ? EM_SPACE : "";
    const notes = texts.flatMap((text) =>
      wrap(text, WRAP_WIDTH.note, measure).map((line, i) => (i > 0 ? indent + line : line)),
    );
    const text = {
      ...PADDING,
      width: Math.max(Math.ceil(measure(name, "name")), widthOf(notes, measure)),
      height: (1 + notes.length) * LINE_HEIGHT,
    };
    contents.set(name, { kind: children.length > 0 ? "parent" : kind, notes, text });
    if (name === End.Start) return { id: name, width: START_SIZE, height: START_SIZE };
    const [width, height] = [text.width + 2 * PADDING.x, text.height + 2 * PADDING.y];
    if (children.length === 0) return { id: name, width, height };
    const [top, left] = withMargin.has(name) ? [INSET, width] : [height, INSET];
    const layoutOptions = {
      ...SPACING,
      "elk.padding": `[top=${top},left=${left},bottom=${INSET},right=${INSET}]`,
      "elk.nodeSize.constraints": "MINIMUM_SIZE",
      // In a downward layout, ELK reads a parent's least size as (height, width).
      "elk.nodeSize.minimum": `(${height},${width})`,
    };
    return { id: name, children, layoutOptions };
  }

  function endIfUsed(end: End, notes: string[] = []): ElkNode[] {
    const hasArrow = arrows.some(({ from, to }) => from === end || to === end);
    if (!hasArrow && notes.length === 0) return [];
    // In the first row, a box with no arrows would push the whole diagram sideways.
    const row = !hasArrow ? "LAST_SEPARATE" : end === End.DeepSleep ? "LAST" : "NONE";
    return [
      {
        ...node(end, notes, "end"),
        layoutOptions: { "elk.layered.layering.layerConstraint": row },
      },
    ];
  }

  function edge({ from, to, labels }: JoinedArrow, i: number): ElkExtendedEdge {
    const lines = labels.flatMap((label, n) =>
      wrap(n > 0 ? `or ${label}` : label, WRAP_WIDTH.label, measure),
    );
    const size = { width: widthOf(lines, measure) + 6, height: lines.length * LINE_HEIGHT + 2 };
    const layoutOptions = { "elk.edgeLabels.inline": String(from !== to) };
    const label = { text: lines.join("\n"), ...size, layoutOptions };
    return { id: `${i}`, sources: [from], targets: [to], labels: lines.length > 0 ? [label] : [] };
  }

  function boxesIn({ children = [] }: ElkNode, lines: PlacedArrow[]): Box[] {
    return children.flatMap((child) => {
      const box = { name: child.id, ...contents.get(child.id)!, ...rectangleOf(child) };
      return [{ ...box, text: placeText(box, lines) }, ...boxesIn(child, lines)];
    });
  }

  function placed({ id, sections = [], labels = [] }: ElkExtendedEdge): PlacedArrow {
    const [label] = labels.map((one) => ({ ...rectangleOf(one), lines: one.text!.split("\n") }));
    const points = sections.flatMap((one) => [
      one.startPoint,
      ...(one.bendPoints ?? []),
      one.endPoint,
    ]);
    return { ...arrows[Number(id)], points, label };
  }

  const isPlainList = arrows.length === 0 && diagram.states.every(({ parent }) => !parent);
  const graph = await elk.layout<ElkNode>({
    id: "(machine)",
    layoutOptions: {
      ...(isPlainList ? PACKED : LAYERED),
      "elk.padding": "[top=4,left=4,bottom=4,right=4]",
      "elk.json.shapeCoords": "ROOT",
      "elk.json.edgeCoords": "ROOT",
    },
    children: [
      ...endIfUsed(End.Any, diagram.notes),
      ...endIfUsed(End.Start),
      ...childrenOf(diagram).map(({ name, notes }) => node(name, notes)),
      ...endIfUsed(End.Code),
      ...endIfUsed(End.DeepSleep),
    ],
    edges: arrows.map(edge),
  });
  const { width, height } = rectangleOf(graph);
  const lines = (graph.edges ?? []).map(placed);
  return { width, height, boxes: boxesIn(graph, lines), arrows: lines };
}
