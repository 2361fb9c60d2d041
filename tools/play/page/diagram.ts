/** The running policy's state diagram, with the current state lit. */
import elkApi from "elkjs/lib/elk-api.js";
import { canLead, diagramInWords, withParents } from "../../diagram/index.js";
import { type Drawing, layOut } from "../../diagram/layout.js";
import { type Diagram, End } from "../../image/origin.js";
import type { Build, Position } from "../messages.js";
import { byId, element, setText } from "./dom.js";
import { drawDiagram, measure } from "./diagram-svg.js";

/** Its types describe an ES module, but it is a CommonJS one that exports the class itself. */
const Elk = elkApi as unknown as typeof elkApi.default;

interface Drawn {
  diagram: Diagram;
  drawing: Drawing;
  /** In the order of the drawing's. */
  boxes: SVGElement[];
  arrows: SVGElement[];
}

export class DiagramView {
  private readonly elk = new Elk({ workerUrl: "layout-worker.js" });
  private readonly frame = byId("diagram");
  /** By the image's tag, since the device may go back to an earlier build. */
  private readonly diagrams = new Map<number, Diagram>();
  private wanted?: Diagram;
  private drawn?: Drawn;
  /** What is lit now, so that the page changes only when that does. */
  private litKey = "";

  /** `redraw` asks for another call of `show`, once a layout is ready. */
  constructor(private readonly redraw: () => void) {}

  add({ imageTag, diagram }: Build): void {
    if (JSON.stringify(diagram) === JSON.stringify(this.diagrams.get(imageTag))) return;
    this.diagrams.set(imageTag, diagram);
    this.redraw();
  }

  show(position: Position, isAsleep: boolean): void {
    const diagram = this.diagrams.get(position.imageTag);
    if (diagram && diagram !== this.wanted) void this.draw(diagram);
    // The last build's drawing stays until the next is ready, with nothing lit.
    const { state, previous } = diagram === this.drawn?.diagram ? position : ({} as Position);
    const key = JSON.stringify([state, previous, isAsleep]);
    if (this.drawn && key !== this.litKey) this.light(this.drawn, state, previous, isAsleep);
    this.litKey = key;
  }

  private async draw(diagram: Diagram): Promise<void> {
    this.wanted = diagram;
    const drawing = await layOut(diagram, this.elk, measure).catch(() => undefined);
    if (diagram !== this.wanted) return;
    const words = diagramInWords(diagram).map((line) => element("li", {}, line));
    byId("diagram-words").replaceChildren(...words);
    const picture = drawing && drawDiagram(drawing);
    this.frame.replaceChildren(picture?.svg ?? "This diagram could not be laid out.");
    this.drawn = picture && { diagram, drawing, ...picture };
    this.litKey = "";
    setText(byId("diagram-notice"), noticeFor(diagram));
    this.redraw();
  }

  private light(drawn: Drawn, state?: string, previous?: string, isAsleep?: boolean): void {
    const { diagram, drawing, boxes, arrows } = drawn;
    const lit = state === undefined ? [] : withParents(diagram, state);
    if (state !== undefined && isAsleep) lit.push(End.DeepSleep);
    drawing.boxes.forEach(({ name }, i) => {
      boxes[i].classList.toggle("lit", lit.includes(name));
      boxes[i].ariaCurrent = name === state ? "true" : null;
      if (name === state) this.scrollTo(boxes[i]);
    });
    const ways = drawing.arrows.map(
      (arrow) => !!state && !!previous && canLead(diagram, arrow, previous, state),
    );
    const mark = ways.filter(Boolean).length === 1 ? "only" : "one-of";
    arrows.forEach((arrow, i) => (arrow.dataset.way = ways[i] ? mark : ""));
  }

  /** Scrolls a wide diagram sideways. `scrollIntoView` would move the page as well. */
  private scrollTo(box: SVGElement): void {
    const [inner, outer] = [box, this.frame].map((node) => node.getBoundingClientRect());
    if (inner.left < outer.left || inner.right > outer.right)
      this.frame.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
}

function noticeFor({ states, arrows }: Diagram): string {
  if (states.length === 0) return "This policy names no state.";
  return arrows.length === 0 ? "Arrows are drawn only from a statechart in a policy's source." : "";
}
