/** Finds a board for a policy when none is named. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadBoard, shippedBoards } from "../board/load.js";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { fits, placeOfMisfit } from "../scenario/fit.js";

/** Where `catnap new` puts a project's board. */
export const PROJECT_BOARD = "board.json";
export const DEFAULT_BOARD = "xiao-c6-pulser";

/** The board beside the policy; or the shipped one that it is named after; or the first that fits. */
export function boardFor(image: PolicyImage, file: string): string {
  const beside = join(dirname(file), PROJECT_BOARD);
  if (existsSync(beside)) return beside;
  const boards = shippedBoards().map(loadBoard);
  const fitting = boards.filter((board) => fits(image, board));
  const board = fitting.find(({ policy }) => image.name.startsWith(policy)) ?? fitting[0];
  if (board) return board.name;
  const roles = image.roles.map(({ name }) => name).join(", ");
  throw new InputError(
    `no shipped board has all that the policy ${image.name} uses: ${roles}. Name yours with --board.`,
    placeOfMisfit(image, boards),
  );
}
