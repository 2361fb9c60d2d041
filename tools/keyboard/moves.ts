/** What `catnap check` does to a keyboard, and to the tower of any policy that uses the radio. */
import type { Board } from "../board/board.js";
import { BOUNCE_US, contact, control } from "../check/environment.js";
import type { PolicyImage } from "../image/index.js";
import type { Control, Move, SearchPart } from "../scenario/extension.js";
import { MS } from "../text/units.js";
import { hasStick, keysOf, wheelOf } from "./layout.js";

/** The application takes a key that closes again within this for one that never opened. */
const KEY_RELEASE_US = 26 * MS;
const DETENT_US = 12 * MS;

const SCROLL: Move = {
  action: { kind: "scroll", detents: 1 },
  event: "scroll",
  lastsUs: DETENT_US,
};
const WHEEL: Control = { name: "wheel", positions: [], moves: [SCROLL] };

const STICK = control("stick", [
  ["up", { action: { kind: "mouse", x: 0, y: 0 } }],
  ["down", { action: { kind: "mouse", x: 40, y: 0 }, event: "move" }],
]);

const TOWER = control("tower", [
  ["back", { action: { kind: "tower-reach", near: true }, slow: true }],
  ["away", { action: { kind: "tower-reach", near: false }, slow: true }],
]);

/**
 * Three keys stand for them all: the first, another in its column, and the last. To a policy all
 * keys are alike and the application hides their bounce, so only the first is tried at every moment.
 */
function keyControls(board: Board): Control[] {
  const [first, ...rest] = keysOf(board);
  if (!first) return [];
  const others = new Set([rest.find(({ sense }) => sense === first.sense), rest.at(-1)]);
  const restUs = KEY_RELEASE_US;
  return [
    contact(first.name, { restUs }),
    contact(first.name, { restUs, bounceUs: BOUNCE_US, slow: true }),
    ...[...others].flatMap((key) => (key ? contact(key.name, { restUs, slow: true }) : [])),
  ];
}

function usesRadio(image: PolicyImage): boolean {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(image.module as BufferSource));
  return imports.some(({ name }) => name === "radio_set");
}

export function searchPart(board: Board, image: PolicyImage): SearchPart {
  const keys = keyControls(board);
  const stick = hasStick(board) ? [STICK] : [];
  return {
    inputs: [...keys, ...(wheelOf(board).length > 0 ? [WHEEL] : []), ...stick],
    others: [usesRadio(image) && !board.tower ? TOWER : { ...TOWER, moves: [] }],
    analogs: board.roles.map(({ name }) => name).filter((name) => name.startsWith("stick_")),
    signals: ["tower.keys"],
    pollSignal: keys.length + stick.length > 0 ? "scan_ms" : undefined,
  };
}
