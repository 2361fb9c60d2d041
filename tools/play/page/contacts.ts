/** Buttons that hold a contact: with the pointer, with Space or Enter, or with a key of their own. */
import type { WorkerRequest } from "../messages.js";
import { element } from "./dom.js";

const TAKES_SPACE = "button:not([data-input]), [type=checkbox]";

function isFor(event: KeyboardEvent, selector: string): boolean {
  return event.target instanceof Element && event.target.matches(selector);
}

function leaveControl(): void {
  document.querySelector<HTMLElement>(`:is(${TAKES_SPACE}):focus`)?.blur();
}

export class Contacts {
  private readonly buttons = new Map<string, HTMLButtonElement>();
  private readonly byCode = new Map<string, string>();
  /** The input that each holder has down. A holder is a pointer's number or a key's code. */
  private readonly holders = new Map<number | string, string>();
  private readonly latched = new Set<string>();

  constructor(
    private readonly send: (request: WorkerRequest) => void,
    signal: AbortSignal,
  ) {
    addEventListener("keydown", (event) => this.keyDown(event), { signal });
    addEventListener("keyup", (event) => this.release(event.code), { signal });
    addEventListener("pointerup", (event) => this.release(event.pointerId), { signal });
    addEventListener("pointercancel", (event) => this.release(event.pointerId), { signal });
    // Space is for the device, so a control that was clicked does not keep the focus.
    addEventListener("click", (event) => event.detail > 0 && setTimeout(leaveControl), { signal });
    // A window that has lost the focus never hears of the release.
    const releaseAll = (): void => this.holders.forEach((_, holder) => this.release(holder));
    addEventListener("blur", releaseAll, { signal });
  }

  /** With `code`, that key works it from anywhere on the page. */
  button(input: string, className: string, legend: string, code?: string): HTMLButtonElement {
    const names = { "data-input": input, "aria-label": input, title: input };
    const attributes = { class: className, "aria-pressed": "false", ...names };
    const button = element("button", attributes, legend);
    button.addEventListener("pointerdown", (event) => {
      if (event.button === 0) this.press(event.pointerId, input, event.shiftKey);
    });
    // Assistive tools click without pressing anything.
    button.addEventListener("click", (event) => {
      if (event.detail > 0 || [...this.holders.values()].includes(input)) return;
      this.press("click", input, false);
      this.release("click");
    });
    button.addEventListener("keyup", (event) => event.code === "Space" && event.preventDefault());
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    this.buttons.set(input, button);
    if (code) this.byCode.set(code, input);
    return button;
  }

  private keyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || isFor(event, "[type=text]")) return;
    const activates = event.code === "Space" || event.key === "Enter";
    const focused = activates ? (event.target as HTMLElement).dataset?.input : undefined;
    if (activates && !focused && isFor(event, TAKES_SPACE)) return;
    const input = focused ?? this.byCode.get(event.code);
    if (input === undefined) return;
    event.preventDefault();
    if (!event.repeat) this.press(event.code, input, event.shiftKey);
  }

  private press(holder: number | string, input: string, latches: boolean): void {
    if (this.latched.delete(input)) return this.update(input);
    if (latches) this.latched.add(input);
    else this.holders.set(holder, input);
    this.update(input);
  }

  private release(holder: number | string): void {
    const input = this.holders.get(holder);
    this.holders.delete(holder);
    if (input !== undefined) this.update(input);
  }

  private update(input: string): void {
    const button = this.buttons.get(input);
    const isHeld = [...this.holders.values()].includes(input);
    const isDown = isHeld || this.latched.has(input);
    button?.classList.toggle("latched", this.latched.has(input));
    if (!button || button.getAttribute("aria-pressed") === String(isDown)) return;
    button.setAttribute("aria-pressed", String(isDown));
    if (isHeld) this.send({ kind: "hold", input });
    else this.send({ kind: "act", action: { kind: isDown ? "press" : "release", input } });
  }
}
