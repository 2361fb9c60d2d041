/** Buttons and keys: held with the pointer, with Space or Enter, or with a key of the real keyboard. */
import { RoleKind } from "../../abi/constants.js";
import { type Board, rolesOf } from "../../board/board.js";
import type { Order } from "../messages.js";
import { element } from "./dom.js";

/** A board's matrices lie side by side on these. Keys go by their place, whatever the layout. */
const REAL_ROWS = ["1234567890", "QWERTYUIOP", "ASDFGHJKL;", "ZXCVBNM,./"];
const PUNCTUATION: Record<string, string> = {
  ";": "Semicolon",
  ",": "Comma",
  ".": "Period",
  "/": "Slash",
};
const TAKES_SPACE = "button:not([data-input]), [type=checkbox]";
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export function arrowOf(event: KeyboardEvent): [x: number, y: number] | undefined {
  return ARROWS[event.key];
}

function codeOf(legend: string): string {
  return PUNCTUATION[legend] ?? (/\d/.test(legend) ? `Digit${legend}` : `Key${legend}`);
}

function isFor(event: KeyboardEvent, selector: string): boolean {
  return event.target instanceof Element && event.target.matches(selector);
}

function leaveControl(): void {
  document.querySelector<HTMLElement>(`:is(${TAKES_SPACE}):focus`)?.blur();
}

export class Contacts {
  private readonly buttons = new Map<string, HTMLButtonElement>();
  private readonly byCode = new Map<string, string>();
  /** The input under each finger. A finger is a pointer's number or a key's code. */
  private readonly fingers = new Map<number | string, string>();
  private readonly latched = new Set<string>();

  constructor(
    private readonly send: (order: Order) => void,
    signal: AbortSignal,
  ) {
    addEventListener("keydown", (event) => this.keyDown(event), { signal });
    addEventListener("keyup", (event) => this.lift(event.code), { signal });
    addEventListener("pointerup", (event) => this.lift(event.pointerId), { signal });
    addEventListener("pointercancel", (event) => this.lift(event.pointerId), { signal });
    // Space is for the device, so a control that was clicked does not keep the focus.
    addEventListener("click", (event) => event.detail > 0 && setTimeout(leaveControl), { signal });
    // A window that has lost the focus never hears of the release.
    addEventListener(
      "blur",
      () => [...this.fingers.keys()].forEach((finger) => this.lift(finger)),
      { signal },
    );
  }

  /** With `code`, that key works it from anywhere on the page. */
  button(input: string, look: string, legend: string, code?: string): HTMLButtonElement {
    const attributes = { class: look, "aria-label": input, "aria-pressed": "false", title: input };
    const button = element("button", { ...attributes, "data-input": input }, legend);
    button.addEventListener("pointerdown", (event) => {
      if (event.button === 0) this.touch(event.pointerId, input, event.shiftKey);
    });
    // Assistive tools click without pressing anything.
    button.addEventListener("click", (event) => {
      if (event.detail > 0 || [...this.fingers.values()].includes(input)) return;
      this.touch("click", input, false);
      this.lift("click");
    });
    button.addEventListener("keyup", (event) => event.code === "Space" && event.preventDefault());
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    this.buttons.set(input, button);
    if (code) this.byCode.set(code, input);
    return button;
  }

  matrices(board: Board): HTMLElement[] {
    const names = new Set(rolesOf(board, RoleKind.Drive).map(({ name }) => name));
    let firstColumn = 0;
    return [...names].map((name) => {
      const [rows, columns] = [RoleKind.Drive, RoleKind.Sense].map(
        (kind) => rolesOf(board, kind, name).length,
      );
      firstColumn += columns;
      return this.matrix(name, rows, columns, firstColumn - columns);
    });
  }

  private matrix(name: string, rows: number, columns: number, firstColumn: number): HTMLElement {
    const keys = Array.from({ length: rows }, (_, row) =>
      Array.from({ length: columns }, (_, column) => {
        const legend = REAL_ROWS[row]?.[firstColumn + column] ?? "";
        const key = this.button(
          `${name}.${row}.${column}`,
          "key",
          legend,
          legend && codeOf(legend),
        );
        key.append(element("small", {}, `${row}.${column}`));
        if (legend) key.setAttribute("aria-keyshortcuts", legend);
        // A matrix is one stop for Tab, and the arrows move within it.
        key.tabIndex = row + column === 0 ? 0 : -1;
        key.addEventListener("keydown", (event) => {
          const [x, y] = arrowOf(event) ?? [0, 0];
          const next = keys[row + y]?.[column + x];
          if (x || y) event.preventDefault();
          next?.focus();
        });
        key.addEventListener("focus", () =>
          keys.flat().forEach((one) => (one.tabIndex = one === key ? 0 : -1)),
        );
        return key;
      }),
    );
    const stacks = keys[0].map((_, column) =>
      element("div", {}, ...keys.map((row) => row[column])),
    );
    return element(
      "div",
      { class: "matrix", role: "group", "aria-label": `${name} keys` },
      ...stacks,
    );
  }

  private keyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || isFor(event, "[type=text]")) return;
    const activates = event.code === "Space" || event.key === "Enter";
    const focused = activates ? (event.target as HTMLElement).dataset?.input : undefined;
    if (activates && !focused && isFor(event, TAKES_SPACE)) return;
    const input = focused ?? this.byCode.get(event.code);
    if (input === undefined) return;
    event.preventDefault();
    if (!event.repeat) this.touch(event.code, input, event.shiftKey);
  }

  private touch(finger: number | string, input: string, latches: boolean): void {
    if (this.latched.delete(input)) return this.settle(input);
    if (latches) this.latched.add(input);
    else this.fingers.set(finger, input);
    this.settle(input);
  }

  private lift(finger: number | string): void {
    const input = this.fingers.get(finger);
    this.fingers.delete(finger);
    if (input !== undefined) this.settle(input);
  }

  private settle(input: string): void {
    const button = this.buttons.get(input);
    const isHeld = [...this.fingers.values()].includes(input);
    const isDown = isHeld || this.latched.has(input);
    button?.classList.toggle("latched", this.latched.has(input));
    if (!button || button.getAttribute("aria-pressed") === String(isDown)) return;
    button.setAttribute("aria-pressed", String(isDown));
    if (isHeld) this.send({ kind: "hold", input });
    else this.send({ kind: "act", action: { kind: isDown ? "press" : "release", input } });
  }
}
