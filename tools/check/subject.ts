/** Gathers what a check is about: the policy, its board and its properties. */
import { existsSync } from "node:fs";
import { extname, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Board } from "../board/board.js";
import { loadBoard, shippedBoards } from "../board/load.js";
import { loadPolicy, policyFile, shippedPolicies } from "../build/index.js";
import { InputError } from "../errors.js";
import { loadFirmware } from "../firmware/index.js";
import type { PolicyImage } from "../image/index.js";
import { checkPolicyFits, fits, placeOfMisfit } from "../scenario/fit.js";
import type { Firmware } from "../sim/chip/firmware.js";
import { noProperties, type Properties, readProperties } from "./properties.js";
import { type Environment, environmentOf } from "./environment.js";

const PROPERTIES_EXTENSION = ".check";

export interface Subject {
  image: PolicyImage;
  board: Board;
  firmware: Firmware;
  properties: Properties;
  environment: Environment;
  /** Whether slow events get every early moment, and runs go on while their counters move. */
  isThorough: boolean;
  /** The most events in a run. Infinity for as deep as the check goes. */
  depth: number;
}

export interface PropertiesSource {
  file: string;
  /** The shipped policy whose file it is, if the policy has none of its own. */
  inheritedFrom?: string;
}

/** A board names one policy, and is also for its variants: `lamp` and `lamp-dim`. */
function isFor({ policy }: Board, name: string): boolean {
  return name === policy || name.startsWith(`${policy}-`);
}

/** The shipped board that is for this policy, or else the only one that it fits. */
export function defaultBoard(image: PolicyImage): string {
  const shipped = shippedBoards().map(loadBoard);
  const boards = shipped.filter((board) => fits(image, board));
  const board =
    boards.find((each) => isFor(each, image.name)) ?? (boards.length === 1 ? boards[0] : undefined);
  if (board) return board.name;
  const choices =
    boards.length > 0
      ? `, or one of ${boards.map(({ name }) => name).join(", ")}`
      : ", and no shipped board has all its roles";
  throw new InputError(
    `say which board to check ${image.name} on: --board takes a board's file${choices}.`,
    placeOfMisfit(image, shipped),
  );
}

function beside(policy: string): string {
  const file = policyFile(policy);
  return file.slice(0, file.length - extname(file).length) + PROPERTIES_EXTENSION;
}

function declarations({ states, settings, roles }: PolicyImage): unknown {
  const sorted = (items: unknown[]): string[] => items.map((item) => JSON.stringify(item)).sort();
  return [states, settings, roles].map(sorted);
}

function wiring({ roles }: Board): string[] {
  return roles.map(({ name, kind, index, wakes }) => `${name} ${kind} ${index} ${wakes}`).sort();
}

/** A shipped policy's properties apply to any board with the same roles, whatever its pins. */
function shippedFor(board: Board): string[] {
  const sameRoles = shippedBoards()
    .map(loadBoard)
    .filter((other) => isDeepStrictEqual(wiring(other), wiring(board)));
  return shippedPolicies().filter(
    (name) => sameRoles.some((other) => isFor(other, name)) && existsSync(beside(name)),
  );
}

/**
 * The file beside the policy. With none, a build or a copy of a shipped policy has that one's: it is
 * known by its states, roles and settings, defaults included.
 */
export async function findProperties(
  policy: string,
  image: PolicyImage,
  board: Board,
): Promise<PropertiesSource | undefined> {
  const file = beside(policy);
  const shipped = shippedPolicies().find((name) => beside(name) === resolve(file));
  if (shipped) return shippedFor(board).includes(shipped) ? { file } : undefined;
  if (existsSync(file)) return { file };
  for (const name of shippedFor(board)) {
    if (isDeepStrictEqual(declarations(image), declarations(await loadPolicy(name))))
      return { file: beside(name), inheritedFrom: name };
  }
  return undefined;
}

/** `--properties` takes a file, or a shipped policy's name for that policy's file. */
export function namedProperties(given: string): PropertiesSource {
  const isShipped = shippedPolicies().includes(given);
  return { file: isShipped ? beside(given) : given };
}

export async function loadSubject(
  image: PolicyImage,
  board: Board,
  file: string | undefined,
  firmware?: Firmware,
): Promise<Subject> {
  checkPolicyFits(image, board);
  const properties = file === undefined ? noProperties() : readProperties(file, image, board);
  firmware ??= await loadFirmware(board.chip);
  const environment = environmentOf(image, board);
  return { image, board, firmware, properties, environment, isThorough: true, depth: Infinity };
}
