/** The controls under the device: its voltages, its supply and its reset. */
import { RoleKind } from "../../abi/constants.js";
import { type Board, type Role, rolesOf } from "../../board/board.js";
import type { Widgets } from "../../scenario/extension.js";
import type { Action } from "../../scenario/steps.js";
import { startMillivolts } from "../../sim/chip/adc.js";
import { byId, element, group, toggle } from "./dom.js";

type Act = (action: Action) => void;

const BATTERY_MV = { min: "2400", max: "4200" };
const ANALOG_MV = { min: "0", max: "3300" };

function button(label: string, click: () => void, className = ""): HTMLElement {
  const node = element("button", { class: className }, label);
  node.addEventListener("click", click);
  return node;
}

function voltage(role: Role, act: Act): HTMLElement {
  const { name } = role;
  const range = name === "battery" ? BATTERY_MV : ANALOG_MV;
  const slider = element("input", { type: "range", step: "50", ...range, "aria-label": name });
  slider.valueAsNumber = startMillivolts(role);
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

export function showPanels(board: Board, act: Act, widgets: Widgets[]): void {
  const taken = widgets.flatMap(({ analogs }) => analogs);
  const voltages = rolesOf(board, RoleKind.Analog).filter(({ name }) => !taken.includes(name));
  const hasMotor = rolesOf(board, RoleKind.Output).some(({ motor }) => motor);
  byId("panels").replaceChildren(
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
    ...widgets.flatMap(({ panels }) => panels),
  );
}
