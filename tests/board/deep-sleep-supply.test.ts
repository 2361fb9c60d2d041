import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { boardFile, loadBoard, parseBoard, shippedBoards } from "../../tools/board/load.js";
import { boardWarnings } from "../../tools/board/warnings.js";
import { simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";

const LEAF = JSON.parse(readFileSync(boardFile("leaf-s3-keyboard"), "utf8"));

/** The keyboard, with its second thumb row on `gpio`. */
function keyboard(gpio: number, off: number[] | undefined) {
  const board = structuredClone(LEAF);
  board.pins.thumb.rows[1] = gpio;
  return JSON.stringify({ ...board, off_in_deep_sleep: off });
}

async function wakes(boardText: string) {
  const board = join(scratchFolder(), "board.json");
  writeFileSync(board, boardText);
  const text = "0s set sleep 5s\n10s tap thumb.1.0 for 200ms\n+500ms expect tower.presses 1";
  return (await simulate({ text }, { board, policy: "keyboard-eco" })).passed;
}

test("a row whose pin loses its supply cannot wake the keyboard", async () => {
  assert.equal(await wakes(JSON.stringify(LEAF)), true);
  assert.equal(await wakes(keyboard(47, [47, 48])), false);
  assert.equal(await wakes(keyboard(47, undefined)), true);
});

test("a board is warned of such a pin, unless it says that its module has none", () => {
  const warnings = (off?: number[]) => boardWarnings(parseBoard(keyboard(47, off), "b.json"));
  assert.match(warnings().join(), /GPIO47 of "thumb" .* on some modules/);
  assert.match(warnings([47]).join(), /GPIO47 of "thumb" .* and floats/);
  assert.deepEqual(warnings([]), []);
});

test("no shipped board is warned", () => {
  assert.deepEqual(shippedBoards().map(loadBoard).flatMap(boardWarnings), []);
});
