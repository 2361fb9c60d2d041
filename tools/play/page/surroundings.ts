/** What a device finds around it: its battery, a cable, the tower, and whatever it measures. */
import { RoleKind } from "../../abi/constants.js";
import { type Board, type Role, rolesOf } from "../../board/board.js";
import type { Action } from "../../scenario/steps.js";
import { hasStick } from "./device.js";
import { byId, element, segments } from "./dom.js";

type Act = (action: Action) => void;

const BATTERY_MV = { min: 2400, max: 4200, value: 3900 };
const ANALOG_MV = { min: 0, max: 3300, value: 0 };
const LAYERS = [0, 1, 2, 3];

function group(name: string, ...children: (HTMLElement | string)[]): HTMLElement {
  return element("fieldset", {}, element("legend", {}, name), ...children);
}

function toggle(label: string, initial: boolean, change: (on: boolean) => void): HTMLElement {
  const box = element("input", { type: "checkbox", role: "switch" });
  box.checked = initial;
  box.addEventListener("change", () => change(box.checked));
  return element("label", { class: "switch" }, box, label);
}

function button(label: string, click: () => void, look = ""): HTMLElement {
  const node = element("button", { class: look }, label);
  node.addEventListener("click", click);
  return node;
}

function voltage({ name }: Role, act: Act): HTMLElement {
  const { min, max, value } = name === "battery" ? BATTERY_MV : ANALOG_MV;
  const slider = element("input", {
    type: "range",
    min: `${min}`,
    max: `${max}`,
    step: "50",
    value: `${value}`,
    "aria-label": name,
  });
  const reading = element("span", { class: "reading" });
  const show = (): void => {
    reading.textContent = `${(slider.valueAsNumber / 1000).toFixed(2)} V`;
    slider.setAttribute("aria-valuetext", reading.textContent);
  };
  slider.addEventListener("input", () => {
    show();
    act({ kind: "analog", role: name, millivolts: slider.valueAsNumber });
  });
  show();
  return group(name, slider, reading);
}

function tower(board: Board, act: Act): HTMLElement[] {
  if (rolesOf(board, RoleKind.Drive).length === 0) return [];
  const reach = toggle("In reach", true, (near) => act({ kind: "tower-reach", near }));
  const layers = element("div", {
    id: "layers",
    class: "segments",
    role: "radiogroup",
    "aria-label": "Layer",
  });
  const choices = LAYERS.map((layer): [string, number] => [`${layer}`, layer]);
  segments(layers, choices, -1, (layer) => act({ kind: "tower-layer", layer }));
  const caps = toggle("Caps lock", false, (on) => act({ kind: "tower-caps", on }));
  return [group("tower", "Layer", layers, caps, reach)];
}

export function showSurroundings(board: Board, act: Act): void {
  const isStick = ({ name }: Role): boolean => hasStick(board) && /^stick_[xy]$/.test(name);
  const voltages = rolesOf(board, RoleKind.Analog).filter((role) => !isStick(role));
  const hasMotor = rolesOf(board, RoleKind.Output).some(({ motor }) => motor);
  byId("surroundings").replaceChildren(
    ...voltages.map((role) => voltage(role, act)),
    group(
      "supply",
      toggle("Power", true, (on) => act({ kind: "power", on })),
      toggle("USB", false, (on) => act({ kind: "usb", state: on ? "attach" : "detach" })),
    ),
    group(
      "firmware",
      button("Reset", () => act({ kind: "reset", by: "pin" })),
      ...(hasMotor ? [button("Emergency stop", () => act({ kind: "emergency" }), "danger")] : []),
    ),
    ...tower(board, act),
  );
}
