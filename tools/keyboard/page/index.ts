/** The keyboard's widgets on the page of `catnap play`. */
import type { Board } from "../../board/board.js";
import { element, group, segments, toggle } from "../../play/page/dom.js";
import type { PageControls, Widgets } from "../../scenario/extension.js";
import { hasStick, STICK_AXES, wheelOf } from "../layout.js";
import { matrices } from "./matrix.js";
import { stick, wheel } from "./pointing.js";

const LAYERS = [0, 1, 2, 3];

function towerPanel({ act }: PageControls): HTMLElement {
  const layers = element("div", {
    id: "layers",
    class: "segments",
    role: "radiogroup",
    "aria-label": "Layer",
  });
  const choices = LAYERS.map((layer): [string, number] => [`${layer}`, layer]);
  segments(layers, choices, -1, (layer) => act({ kind: "tower-layer", layer }));
  const caps = toggle("Caps lock", false, (on) => act({ kind: "tower-caps", on }));
  const reach = toggle("In reach", true, (near) => act({ kind: "tower-reach", near }));
  return group("tower", "Layer", layers, caps, reach);
}

export function widgets(board: Board, page: PageControls): Widgets {
  const controls: Widgets["controls"] = [];
  if (wheelOf(board).length > 0) controls.push(["wheel", wheel(page.act)]);
  if (hasStick(board)) controls.push(["stick", stick(page.act)]);
  const analogs = hasStick(board) ? STICK_AXES : [];
  const parts = matrices(board, page);
  if (parts.length === 0) return { controls, analogs, panels: [], signals: [] };
  return {
    body: { className: "keyboard", parts, hint: "Type on your own keyboard, or click." },
    controls,
    analogs,
    panels: [towerPanel(page)],
    signals: ["scan_ms", "tower.presses", "tower.keys"],
  };
}
