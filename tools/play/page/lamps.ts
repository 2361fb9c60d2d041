/** What a board's outputs look like: pixels, plain loads and motors. */
import { RoleKind } from "../../abi/constants.js";
import type { Role } from "../../board/board.js";
import { channels, type SignalValue } from "../../scenario/signals.js";
import { element, setText } from "./dom.js";

export interface Lamp {
  signal: string;
  node: HTMLElement;
  show(value: SignalValue): void;
}

/** An LED at 1% is easy to see, and a screen's #030303 is not: keep the hue, and lift the level. */
export function glowOf(colour: SignalValue): { hue: string; level: number } {
  const levels = channels(colour);
  const peak = Math.max(...levels);
  const hue = levels.map((level) => Math.round((255 * level) / (peak || 1)));
  return { hue: `rgb(${hue.join(" ")})`, level: (peak / 255) ** 0.2 };
}

export function lamp({ name, kind, motor }: Role): Lamp {
  const isPixel = kind === RoleKind.Pixel;
  const shape = isPixel ? "pixel" : motor ? "motor" : "led";
  const reading = element("span", { "data-signal": name });
  const caption = element("figcaption", {}, name, reading);
  const node = element("figure", { class: `lamp ${shape}` }, element("i"), caption);
  const show = (value: SignalValue): void => {
    setText(reading, typeof value === "number" ? `${Math.round(value)}%` : value);
    const glow = isPixel ? glowOf(value) : undefined;
    const level = glow?.level ?? ((Number(value) || 0) / 100) ** 0.4;
    if (glow && level > 0) node.style.setProperty("--hue", glow.hue);
    node.style.setProperty("--level", String(level));
  };
  return { signal: name, node, show };
}
