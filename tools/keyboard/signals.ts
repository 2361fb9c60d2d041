/** The signals of the modelled tower. Every board has one in reach. */
import { RoleKind } from "../abi/constants.js";
import { type Board, findRole } from "../board/board.js";
import { InputError, quote, suggest } from "../errors.js";
import type { Matcher, Signal } from "../scenario/signals.js";
import { keysOf } from "./layout.js";

function keysMatcher(board: Board, text: string): Matcher {
  if (text === "none") return (seen) => seen === "none";
  const keys = [...new Set(text.split(","))].sort();
  const known = keysOf(board).map(({ name }) => name);
  const unknown = keys.find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new InputError(
      `${board.name} has no key ${quote(unknown)}. ${suggest(unknown, ["none", ...known])}`,
    );
  }
  const joined = keys.join(",");
  return (seen) => seen === joined;
}

export function towerSignals(board: Board): Signal[] {
  const matcher = (text: string): Matcher => keysMatcher(board, text);
  const signals: Signal[] = [
    { name: "tower.keys", kind: "list", timeline: "bursts", matcher },
    { name: "tower.presses", kind: "count", timeline: "hidden", isUndrawn: true },
    { name: "tower.frames", kind: "count", isUndrawn: true },
  ];
  if (findRole(board, RoleKind.Sense, "wheel"))
    signals.push({ name: "tower.scroll", kind: "count", timeline: "bursts", isUndrawn: true });
  if (findRole(board, RoleKind.Analog, "stick_x"))
    signals.push({ name: "tower.mouse", kind: "pair", timeline: "bursts", isUndrawn: true });
  return signals;
}
