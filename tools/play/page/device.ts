/** Draws any board from its roles: as an extension says, or else as a handset or a bare board. */
import { RoleKind } from "../../abi/constants.js";
import { type Board, rolesOf } from "../../board/board.js";
import type { Widgets } from "../../scenario/extension.js";
import { isLit, type SignalValue } from "../../scenario/signals.js";
import type { Contacts } from "./contacts.js";
import { byId, element } from "./dom.js";
import { type Lamp, lamp } from "./lamps.js";

function row(nodes: HTMLElement[]): HTMLElement[] {
  return nodes.length === 0 ? [] : [element("div", { class: "row" }, ...nodes)];
}

function captioned(node: HTMLElement, caption: string): HTMLElement {
  return element("figure", {}, node, element("figcaption", { "aria-hidden": "true" }, caption));
}

function usualBody(board: Board): NonNullable<Widgets["body"]> {
  const [first] = rolesOf(board, RoleKind.Input);
  const hint = first ? `Hold the ${first.name} with the mouse or with Space.` : "";
  if (board.roles.some(({ motor }) => motor)) return { className: "handset", parts: [], hint };
  const chip = element("div", { class: "module" }, board.chip.toUpperCase().replace("32", "32-"));
  return { className: "bare", parts: [chip], hint };
}

export class DeviceView {
  private readonly body: HTMLElement;
  private readonly lamps: Lamp[];
  private readonly motors: Lamp[];

  constructor(board: Board, contacts: Contacts, widgets: Widgets[]) {
    const outputs = rolesOf(board, RoleKind.Output);
    const pixels = rolesOf(board, RoleKind.Pixel);
    const lights = [...pixels, ...outputs.filter(({ motor }) => !motor)].map(lamp);
    this.motors = outputs.filter(({ motor }) => motor).map(lamp);
    this.lamps = [...lights, ...this.motors];

    const controls = rolesOf(board, RoleKind.Input).map(({ name }, i) =>
      captioned(contacts.button(name, "push", "", i === 0 ? "Space" : undefined), name),
    );
    for (const [caption, node] of widgets.flatMap((some) => some.controls))
      controls.push(captioned(node, caption));

    const { className, parts, hint } = widgets.find(({ body }) => body)?.body ?? usualBody(board);
    const half = Math.ceil(this.motors.length / 2);
    const nodes = (lamps: Lamp[]): HTMLElement[] => lamps.map(({ node }) => node);
    const letters = ["z", element("b", {}, "z"), element("b", {}, "Z")];
    this.body = element(
      "div",
      { class: `body ${className}` },
      ...nodes(this.motors.slice(0, half)),
      ...parts,
      element("div", { class: "panel" }, ...row(nodes(lights)), ...row(controls)),
      ...nodes(this.motors.slice(half)),
      element("div", { class: "sleep-mark", "aria-hidden": "true" }, ...letters),
    );
    byId("device").replaceChildren(this.body);
    byId("hint").textContent = hint && `${hint} With Shift it stays down.`;
  }

  show(signals: ReadonlyMap<string, SignalValue>): void {
    for (const { signal, show } of this.lamps) show(signals.get(signal) ?? 0);
    this.body.dataset.chip = String(signals.get("chip"));
    const isBuzzing = this.motors.some(({ signal }) => isLit(signals.get(signal) ?? 0));
    this.body.classList.toggle("buzzing", isBuzzing);
  }
}
