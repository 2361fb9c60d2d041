/** The keyboard's steps in a scenario: `type`, `scroll`, `mouse` and `tower`. */
import { RoleKind } from "../abi/constants.js";
import type { StepType } from "../scenario/extension.js";
import { requireRole } from "../scenario/fit.js";
import { within, type Words } from "../scenario/words.js";
import { formatDuration, parsePercent } from "../text/units.js";
import { STICK_AXES } from "./layout.js";

const MAX_DETENTS = 100_000;

type Typing = { kind: "type"; forUs: number };
type Scroll = { kind: "scroll"; detents: number };
type Mouse = { kind: "mouse"; x: number; y: number };
type TowerAction =
  | { kind: "tower-layer"; layer: number }
  | { kind: "tower-caps"; on: boolean }
  | { kind: "tower-drop"; frames: number }
  | { kind: "tower-reach"; near: boolean };

declare module "../scenario/steps.js" {
  interface ExtensionActions {
    keyboard: Typing | Scroll | Mouse | TowerAction;
  }
}

const TYPE: StepType<Typing> = {
  verb: "type",
  after: "tap",
  parse(words) {
    words.oneOf(["for"], 'the word that follows "type"');
    return { kind: "type", forUs: words.length("the typing") };
  },
  format: ({ forUs }) => `for ${formatDuration(forUs)}`,
  check: (board) => requireRole(board, { kind: RoleKind.Drive, name: "finger" }, "matrix"),
};

const SCROLL: StepType<Scroll> = {
  verb: "scroll",
  after: "tap",
  parse: (words) => ({
    kind: "scroll",
    detents: words.integer("a number of detents", -MAX_DETENTS, MAX_DETENTS),
  }),
  format: ({ detents }) => `${detents}`,
  check: (board) => requireRole(board, { kind: RoleKind.Sense, name: "wheel" }, "matrix or wheel"),
};

function deflection(words: Words): number {
  const percent = parsePercent(words.quantity("a deflection").replace(/,$/, ""));
  return within(percent, -100, 100, "a deflection");
}

const MOUSE: StepType<Mouse> = {
  verb: "mouse",
  after: "tap",
  parse: (words) => ({ kind: "mouse", x: deflection(words), y: deflection(words) }),
  format: ({ x, y }) => `${x} ${y}`,
  check: (board) =>
    STICK_AXES.forEach((name) => requireRole(board, { kind: RoleKind.Analog, name })),
};

const TOWER: StepType<TowerAction> = {
  verb: "tower",
  after: "reset",
  parse(words) {
    const choices = ["layer", "caps", "drop", "away", "back"];
    const what = words.oneOf(choices, "something that the tower does");
    if (what === "layer") return { kind: "tower-layer", layer: words.integer("a layer", 0, 254) };
    if (what === "caps") return { kind: "tower-caps", on: words.onOrOff() };
    if (what === "drop")
      return { kind: "tower-drop", frames: words.integer("a number of frames", 0, 1e9) };
    return { kind: "tower-reach", near: what === "back" };
  },
  format(action) {
    if (action.kind === "tower-layer") return `layer ${action.layer}`;
    if (action.kind === "tower-caps") return `caps ${action.on ? "on" : "off"}`;
    if (action.kind === "tower-drop") return `drop ${action.frames}`;
    return action.near ? "back" : "away";
  },
};

export const STEPS: StepType[] = [TYPE, SCROLL, MOUSE, TOWER];
