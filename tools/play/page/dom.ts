/** Builds the page from nodes and text. Nothing is ever parsed as markup. */
import type { Notice } from "../messages.js";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function byId(id: string): HTMLElement {
  const node = document.getElementById(id);
  if (!node) throw new Error(`the page has no #${id}`);
  return node;
}

/** Leaves the same text alone, so that a selection survives and a screen reader stays quiet. */
export function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

export function showNotice(about: string, notice?: Notice): void {
  const node = byId(`${about}-notice`);
  node.dataset.tone = notice?.tone ?? "";
  setText(node, notice?.text ?? "");
}

/** Fills `group` with radio buttons. */
export function segments<Value>(
  group: HTMLElement,
  choices: [label: string, value: Value][],
  initial: Value,
  choose: (value: Value) => void,
): void {
  const name = group.id;
  const labels = choices.map(([label, value]) => {
    const radio = element("input", { type: "radio", name });
    radio.checked = value === initial;
    radio.addEventListener("change", () => choose(value));
    return element("label", {}, radio, label);
  });
  group.replaceChildren(...labels);
}

export function group(name: string, ...children: (HTMLElement | string)[]): HTMLElement {
  return element("fieldset", {}, element("legend", {}, name), ...children);
}

export function toggle(
  label: string,
  initial: boolean,
  change: (on: boolean) => void,
): HTMLElement {
  const box = element("input", { type: "checkbox", role: "switch" });
  box.checked = initial;
  box.addEventListener("change", () => change(box.checked));
  return element("label", { class: "switch" }, box, label);
}
