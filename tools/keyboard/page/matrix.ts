/** The key matrices, worked with the pointer or with the keys of the real keyboard. */
import { RoleKind } from "../../abi/constants.js";
import { type Board, rolesOf } from "../../board/board.js";
import { element } from "../../play/page/dom.js";
import type { PageControls } from "../../scenario/extension.js";

/** A board's matrices lie side by side on these. Keys go by their place, whatever the layout. */
const REAL_ROWS = ["1234567890", "QWERTYUIOP", "ASDFGHJKL;", "ZXCVBNM,./"];
const PUNCTUATION: Record<string, string> = {
  ";": "Semicolon",
  ",": "Comma",
  ".": "Period",
  "/": "Slash",
};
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

function matrix(board: Board, page: PageControls, name: string, firstColumn: number): HTMLElement {
  const keys = rolesOf(board, RoleKind.Drive, name).map((_, row) =>
    rolesOf(board, RoleKind.Sense, name).map((_, column) => {
      const legend = REAL_ROWS[row]?.[firstColumn + column] ?? "";
      const key = page.button(`${name}.${row}.${column}`, "key", legend, legend && codeOf(legend));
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
  const stacks = keys[0].map((_, column) => element("div", {}, ...keys.map((row) => row[column])));
  const attributes = { class: "matrix", role: "group", "aria-label": `${name} keys` };
  return element("div", attributes, ...stacks);
}

export function matrices(board: Board, page: PageControls): HTMLElement[] {
  const names = new Set(rolesOf(board, RoleKind.Drive).map(({ name }) => name));
  let firstColumn = 0;
  return [...names].map((name) => {
    const node = matrix(board, page, name, firstColumn);
    firstColumn += rolesOf(board, RoleKind.Sense, name).length;
    return node;
  });
}
