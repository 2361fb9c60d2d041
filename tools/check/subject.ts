/** Gathers what a check is about: the policy, its board, its properties and the settings to use. */
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { Unit } from "../abi/constants.js";
import { loadBoard, shippedBoards } from "../board/load.js";
import { loadPolicy, policyFile, shippedPolicies } from "../build/index.js";
import { InputError } from "../errors.js";
import { loadFirmware } from "../firmware/index.js";
import type { PolicyImage } from "../image/index.js";
import { checkPolicyFits } from "../scenario/fit.js";
import { keyNames } from "../scenario/signals.js";
import { readText } from "../text/read.js";
import {
  MAX_PROPERTIES_BYTES,
  noProperties,
  parseProperties,
  PROPERTIES_EXTENSION,
} from "./properties.js";
import { hasStick, surroundingsOf } from "./surroundings.js";
import type { Subject } from "./trial.js";

/** Shortened timeouts start here, beyond the host's own waits, and go up in steps. */
const SHORTEST_MS = 4000;
const STEP_MS = 1000;
const LONG_MS = 20_000;

/** The shipped board that names this policy, or else the only one on a battery that it fits. */
export function plainBoard(image: PolicyImage): string {
  const boards = shippedBoards()
    .map(loadBoard)
    .filter((board) => {
      try {
        checkPolicyFits(image, board);
        return true;
      } catch {
        return false;
      }
    });
  const owner = boards.find(
    ({ policy }) => image.name === policy || image.name.startsWith(`${policy}-`),
  );
  const board = owner ?? (boards.length === 1 ? boards[0] : undefined);
  if (board) return board.name;
  const choices =
    boards.length > 0 ? `, or one of ${boards.map(({ name }) => name).join(", ")}` : "";
  throw new InputError(
    `say which board to check ${image.name} on: --board takes a board's file${choices}.`,
  );
}

function besides(file: string): string {
  return file.slice(0, file.length - extname(file).length) + PROPERTIES_EXTENSION;
}

/** The file beside the policy. A build of a shipped policy has the shipped one's, wherever it is. */
export async function findProperties(
  policy: string,
  image: PolicyImage,
): Promise<string | undefined> {
  const own = besides(policyFile(policy));
  if (existsSync(own)) return own;
  if (!shippedPolicies().includes(image.name)) return undefined;
  const shipped = besides(policyFile(image.name));
  const isSame = Buffer.from(image.bytes).equals((await loadPolicy(image.name)).bytes);
  return isSame && existsSync(shipped) ? shipped : undefined;
}

export async function loadSubject(
  image: PolicyImage,
  boardName: string,
  file: string | undefined,
): Promise<Subject> {
  const board = loadBoard(boardName);
  checkPolicyFits(image, board);
  const properties =
    file === undefined
      ? noProperties()
      : parseProperties(
          readText(file, "properties file", MAX_PROPERTIES_BYTES),
          file,
          image,
          board,
        );
  const firmware = await loadFirmware(board.chip);
  return { image, board, firmware, properties, surroundings: surroundingsOf(image, board) };
}

/**
 * A board that scans makes a simulated minute cost real time, so there long timeouts are shortened.
 * They keep their order, and stay within their ranges. The author's own values come first.
 */
export function searchSettings({ image, board, properties }: Subject): Map<string, number> {
  if (keyNames(board).length === 0 && !hasStick(board)) return properties.settings;
  const long = image.settings.filter(
    ({ unit, initial }) => unit === Unit.Milliseconds && initial > LONG_MS,
  );
  const lengths = [...new Set(long.map(({ initial }) => initial))].sort((a, b) => a - b);
  const shortened = long.map(({ name, initial, min }): [string, number] => [
    name,
    Math.max(min, SHORTEST_MS + STEP_MS * lengths.indexOf(initial)),
  ]);
  return new Map([...shortened, ...properties.settings]);
}
