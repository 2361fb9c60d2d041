/** The running policy's settings, as fields that take what `catnap set` takes. */
import type { Action } from "../../scenario/steps.js";
import type { ShownSetting } from "../messages.js";
import { byId, element } from "./dom.js";

function field({ name, range }: ShownSetting, act: (action: Action) => void): HTMLElement {
  const input = element("input", {
    type: "text",
    name,
    title: range,
    "aria-description": range,
    autocomplete: "off",
    spellcheck: "false",
  });
  input.addEventListener("change", () => act({ kind: "set", name, value: input.value.trim() }));
  return element("label", {}, name, input);
}

export function showSettings(settings: ShownSetting[], act: (action: Action) => void): void {
  const group = byId("settings");
  // Fields stay where they can, and with them the focus.
  const shape = JSON.stringify(settings.map(({ name, range }) => [name, range]));
  if (group.dataset.shape !== shape)
    group.replaceChildren(...settings.map((setting) => field(setting, act)));
  group.dataset.shape = shape;
  group.querySelectorAll("input").forEach((input, i) => (input.value = settings[i].value));
}
