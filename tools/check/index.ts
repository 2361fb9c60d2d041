/** Searches a policy for a run that breaks one of its properties. */
import { loadBoard, shippedBoards } from "../board/load.js";
import { loadPolicy, shippedPolicies } from "../build/index.js";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import type { Firmware } from "../sim/chip/firmware.js";
import { headerFor } from "./counterexample.js";
import { type CheckProgress, Exploration } from "./explore.js";
import { passesFor } from "./passes.js";
import { type CheckResult, resultOf } from "./result.js";
import { findProperties, loadSubject, namedProperties, defaultBoard } from "./subject.js";

export type { CheckResult };

const DEFAULT_DEPTH = 5;
const MAX_DEPTH = 50;
/** The default is several times what any shipped policy takes. With a depth, memory sets the limit. */
const DEFAULT_EFFORT = 30e6;
const MAX_EFFORT = 4e9;

export interface CheckOptions {
  /** A shipped board's name or a path. It may be left out where only one shipped board makes sense. */
  board?: string;
  /** With none, the search stops short of the default if that would take very long. */
  depth?: number;
  /** In place of the `.check` file beside the policy: a file, or a shipped policy's name. */
  properties?: string;
  /** The policy's image, if the caller has loaded it already. */
  image?: PolicyImage;
  /** In place of the reference firmware. */
  firmware?: Firmware;
  /** Where a failure's scenario will be kept. Its paths are then relative to that. */
  folder?: string;
  onProgress?(progress: CheckProgress): void;
}

/** `policy` is a shipped policy's name or a path. Bad input is an `InputError`; a breach is a result. */
export async function checkPolicy(
  policy: string,
  options: CheckOptions = {},
): Promise<CheckResult> {
  const { depth = DEFAULT_DEPTH, folder } = options;
  if (!Number.isInteger(depth) || depth < 1 || depth > MAX_DEPTH)
    throw new InputError(`the depth is a whole number from 1 to ${MAX_DEPTH}; found ${depth}.`);
  const image = options.image ?? (await loadPolicy(policy));
  const boardName = options.board ?? defaultBoard(image);
  const board = loadBoard(boardName);
  const source =
    options.properties === undefined
      ? await findProperties(policy, image, board)
      : namedProperties(options.properties);
  const passes = passesFor(await loadSubject(image, board, source?.file, options.firmware));
  const effort = options.depth === undefined ? DEFAULT_EFFORT : MAX_EFFORT;
  const exploration = new Exploration(passes, { depth, effort }, options.onProgress);
  await exploration.run();
  return resultOf(exploration, source, {
    board: headerFor(boardName, shippedBoards().includes(boardName.toLowerCase()), folder),
    policy: headerFor(policy, shippedPolicies().includes(policy.toLowerCase()), folder),
  });
}
