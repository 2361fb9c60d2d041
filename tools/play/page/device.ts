/** Draws any board from its roles: a keyboard if it has keys, a handset if a motor, or else bare. */
import { RoleKind } from "../../abi/constants.js";
import { type Board, findRole, rolesOf } from "../../board/board.js";
import { isLit, type SignalValue } from "../../scenario/signals.js";
import type { Action } from "../../scenario/steps.js";
import type { Order } from "../messages.js";
import { Contacts } from "./contacts.js";
import { byId, element } from "./dom.js";
import { type Lamp, output, pixel } from "./lamps.js";
import { stick, wheel } from "./pointing.js";

export function hasStick(board: Board): boolean {
  return ["stick_x", "stick_y"].every((name) => findRole(board, RoleKind.Analog, name));
}

function row(look: string, nodes: HTMLElement[]): HTMLElement[] {
  return nodes.length === 0 ? [] : [element("div", { class: look }, ...nodes)];
}

function captioned(node: HTMLElement, caption: string): HTMLElement {
  return element("figure", {}, node, element("figcaption", { "aria-hidden": "true" }, caption));
}

function hint(board: Board): string {
  const [first] = rolesOf(board, RoleKind.Input);
  const hasKeys = rolesOf(board, RoleKind.Drive).length > 0;
  if (!first && !hasKeys) return "";
  const how = hasKeys
    ? "Type on your own keyboard, or click."
    : `Hold the ${first.name} with the mouse or with Space.`;
  return `${how} With Shift it stays down.`;
}

export class DeviceView {
  private readonly body: HTMLElement;
  private readonly lamps: Lamp[];
  private readonly motors: Lamp[];

  /** `signal` ends its hold on the keyboard. */
  constructor(board: Board, send: (order: Order) => void, signal: AbortSignal) {
    const act = (action: Action): void => send({ kind: "act", action });
    const contacts = new Contacts(send, signal);
    const outputs = rolesOf(board, RoleKind.Output);
    const lights = [
      ...rolesOf(board, RoleKind.Pixel).map(({ name }) => pixel(name)),
      ...outputs.filter(({ motor }) => !motor).map(({ name }) => output(name, false)),
    ];
    this.motors = outputs.filter(({ motor }) => motor).map(({ name }) => output(name, true));
    this.lamps = [...lights, ...this.motors];

    const matrices = contacts.matrices(board);
    const controls = rolesOf(board, RoleKind.Input).map(({ name }, i) =>
      captioned(contacts.button(name, "push", "", i === 0 ? "Space" : undefined), name),
    );
    if (findRole(board, RoleKind.Sense, "wheel") && !findRole(board, RoleKind.Drive, "wheel"))
      controls.push(captioned(wheel(act), "wheel"));
    if (hasStick(board)) controls.push(captioned(stick(act), "stick"));

    const look = matrices.length > 0 ? "keyboard" : this.motors.length > 0 ? "handset" : "bare";
    const half = Math.ceil(this.motors.length / 2);
    const nodes = (lamps: Lamp[]): HTMLElement[] => lamps.map(({ node }) => node);
    this.body = element(
      "div",
      { class: `body ${look}` },
      ...(look === "bare"
        ? [element("div", { class: "module" }, board.chip.toUpperCase().replace("32", "32-"))]
        : []),
      ...nodes(this.motors.slice(0, half)),
      ...matrices,
      element("div", { class: "panel" }, ...row("row", nodes(lights)), ...row("row", controls)),
      ...nodes(this.motors.slice(half)),
      element(
        "div",
        { class: "snore", "aria-hidden": "true" },
        "z",
        element("b", {}, "z"),
        element("b", {}, "Z"),
      ),
    );
    byId("device").replaceChildren(this.body);
    byId("hint").textContent = hint(board);
  }

  show(signals: ReadonlyMap<string, SignalValue>): void {
    for (const lamp of this.lamps) lamp.show(signals.get(lamp.signal) ?? 0);
    this.body.dataset.chip = String(signals.get("chip"));
    this.body.classList.toggle(
      "buzzing",
      this.motors.some(({ signal }) => isLit(signals.get(signal) ?? 0)),
    );
  }
}
