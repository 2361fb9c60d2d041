/** What a board's outputs className like: pixels, plain loads and motors. */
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

function lamp(
  signal: string,
  className: string,
  paint: (style: CSSStyleDeclaration, value: SignalValue) => void,
): Lamp {
  const reading = element("span", { "data-signal": signal });
  const node = element(
    "figure",
    { class: className },
    element("i"),
    element("figcaption", {}, signal, reading),
  );
  return {
    signal,
    node,
    show(value) {
      setText(reading, typeof value === "number" ? `${Math.round(value)}%` : value);
      paint(node.style, value);
    },
  };
}

export function pixel(signal: string): Lamp {
  return lamp(signal, "lamp pixel", (style, value) => {
    const { hue, level } = glowOf(value);
    if (level > 0) style.setProperty("--hue", hue);
    style.setProperty("--level", String(level));
  });
}

export function output(signal: string, isMotor: boolean): Lamp {
  return lamp(signal, isMotor ? "lamp motor" : "lamp led", (style, value) => {
    style.setProperty("--level", String(((Number(value) || 0) / 100) ** 0.4));
  });
}
