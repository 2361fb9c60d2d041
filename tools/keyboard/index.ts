/** Everything that the tools know of the keyboard and its tower. */
import type { Extension } from "../scenario/extension.js";
import { keysOf, wheelOf } from "./layout.js";
import { attach } from "./model/index.js";
import { searchPart } from "./moves.js";
import { widgets } from "./page/index.js";
import { towerSignals } from "./signals.js";
import { STEPS } from "./steps.js";

export const KEYBOARD: Extension = {
  steps: STEPS,
  values: ["scan_ms"],
  signals: towerSignals,
  contacts: (board) => [...keysOf(board), ...wheelOf(board)],
  attach,
  events: [{ name: "scroll", wakeSource: "the wheel" }, { name: "move" }],
  search: searchPart,
  widgets,
};
