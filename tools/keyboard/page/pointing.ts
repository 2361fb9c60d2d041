/** The scroll wheel and the analog stick. */
import { element } from "../../play/page/dom.js";
import type { Action } from "../../scenario/steps.js";
import { arrowOf } from "./matrix.js";

const PIXELS_A_DETENT = 40;
const STICK_STEP = 20;

export function wheel(act: (action: Action) => void): HTMLElement {
  const node = element("div", {
    class: "wheel",
    tabindex: "0",
    role: "spinbutton",
    "aria-label": "wheel",
    "aria-valuenow": "0",
    title: "Scroll over it, click an end, or use the arrows",
  });
  let position = 0;
  const turn = (detents: number): void => {
    position += detents;
    node.setAttribute("aria-valuenow", String(position));
    node.style.setProperty("--turn", `${-3 * position}px`);
    act({ kind: "scroll", detents });
  };

  let rolled = 0;
  node.addEventListener("wheel", (event) => {
    event.preventDefault();
    rolled +=
      event.deltaMode === event.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * PIXELS_A_DETENT;
    if (Math.abs(rolled) < PIXELS_A_DETENT) return;
    turn(-Math.sign(rolled));
    rolled = 0;
  });
  node.addEventListener("click", (event) => turn(event.offsetY < node.clientHeight / 2 ? 1 : -1));
  node.addEventListener("keydown", (event) => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    event.preventDefault();
    turn(arrow[0] - arrow[1]);
  });
  return node;
}

/** It springs back when let go, unless Shift is down. */
export function stick(act: (action: Action) => void): HTMLElement {
  const node = element("div", {
    class: "stick",
    tabindex: "0",
    role: "application",
    "aria-label": "stick: hold the arrow keys",
    title: "Drag it, or hold the arrows",
  });
  node.append(element("div"));
  let [x, y] = [0, 0];
  const move = (...to: [number, number]): void => {
    const [newX, newY] = to.map(
      (percent) => Math.round(Math.max(-100, Math.min(100, percent))) + 0,
    );
    if (newX === x && newY === y) return;
    [x, y] = [newX, newY];
    node.style.setProperty("--x", `${x / 3}%`);
    node.style.setProperty("--y", `${y / 3}%`);
    act({ kind: "mouse", x, y });
  };
  const drag = (event: PointerEvent): void => {
    const { left, top, width, height } = node.getBoundingClientRect();
    move(
      ((event.clientX - left) / width) * 200 - 100,
      ((event.clientY - top) / height) * 200 - 100,
    );
  };

  node.addEventListener("pointerdown", (event) => {
    node.setPointerCapture(event.pointerId);
    drag(event);
  });
  node.addEventListener(
    "pointermove",
    (event) => node.hasPointerCapture(event.pointerId) && drag(event),
  );
  node.addEventListener("pointerup", (event) => event.shiftKey || move(0, 0));
  node.addEventListener("pointercancel", () => move(0, 0));
  node.addEventListener("keydown", (event) => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    event.preventDefault();
    move(x + arrow[0] * STICK_STEP, y + arrow[1] * STICK_STEP);
  });
  node.addEventListener("keyup", (event) => {
    const arrow = arrowOf(event);
    if (arrow && !event.shiftKey) move(arrow[0] ? 0 : x, arrow[1] ? 0 : y);
  });
  return node;
}
