/** Reads a scenario and all that it names, and checks every step before any is run. */
import { sep } from "node:path";
import type { Board } from "../board/board.js";
import { boardFile, loadBoard } from "../board/load.js";
import { loadPolicy } from "../build/index.js";
import { blame, formatPlace, InputError, type Place } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { packagePath } from "../root.js";
import { decodeLines } from "../text/decode.js";
import { isPath, relativeTo } from "../text/paths.js";
import { readBytes } from "../text/read.js";
import { checkMeasuredStates, checkPolicyFits, StepChecker, resolveSetting } from "./fit.js";
import { located, parseHeaders, parseSteps } from "./parse.js";
import type { Scenario } from "./scenario.js";
import { SCENARIO_LIMITS } from "./steps.js";
import { prepareSteps } from "./prepare.js";

export interface LoadOptions {
  /** In place of the headers. A path is taken from the working directory. */
  board?: string;
  policy?: string;
  /** Settings to start with, as a scenario writes them: `{ idle: "1m" }`. They outrank `0s set`. */
  settings?: Record<string, string>;
}

function checkLineCount(bytes: Uint8Array, file: string): void {
  const { lines } = SCENARIO_LIMITS;
  if (bytes.length <= lines) return;
  for (const ending of [0x0a, 0x0d]) {
    let count = 0;
    for (let i = 0; i < bytes.length; i++) if (bytes[i] === ending) count++;
    if (count > lines)
      throw new InputError(`this scenario is over the limit of ${lines} lines.`, { file });
  }
}

/** The policy that a board names. A name or path that leads nowhere is the board file's fault. */
export function loadPolicyOf(board: Board): Promise<PolicyImage> {
  return loadPolicy(board.policy).catch((error) =>
    Promise.reject(blame(error, board.places.policy)),
  );
}

/**
 * Adds the header that put a policy on a board which it does not fit. The line to change comes first,
 * and that is never one of this package's.
 */
function withHeader(error: unknown, header: Place): unknown {
  if (!(error instanceof InputError) || !error.place)
    return located(error, header.file, header.line);
  if (header.line === undefined) return error;
  const { file } = error.place;
  if (["assembly", "boards"].some((folder) => file.startsWith(packagePath(folder) + sep)))
    return new InputError(`${error.reason} (${formatPlace(error.place)})`, header);
  return new InputError(`${error.reason} (${formatPlace(header)})`, error.place);
}

/** `bytes` stand in for the file's own; `file` then only gives messages a name and paths a start. */
export async function loadScenario(
  file: string,
  options: LoadOptions = {},
  bytes: Uint8Array = readBytes(file, "scenario", SCENARIO_LIMITS.bytes),
): Promise<Scenario> {
  checkLineCount(bytes, file);
  const { headers, lineOf } = parseHeaders(decodeLines(bytes, file), file);
  const fromHeader = async <T>(
    header: "board" | "policy",
    load: (name?: string) => T,
  ): Promise<Awaited<T>> => {
    if (options[header] !== undefined) return await load(options[header]);
    const given = headers[header];
    try {
      return await load(given === undefined ? undefined : relativeTo(file, given));
    } catch (error) {
      throw blame(error, { file, line: lineOf.get(header) });
    }
  };

  const sources = [file];
  const board = await fromHeader("board", (name) => {
    if (name === undefined) {
      const reason =
        'no board is named. Begin with a line such as "board xiao-c6-pulser", or pass --board.';
      throw new InputError(reason, { file, line: 1 });
    }
    sources.push(boardFile(name));
    return loadBoard(name);
  });
  const policy = await fromHeader("policy", (given) => {
    const name = given ?? board.policy;
    if (isPath(name)) sources.push(name);
    return given === undefined ? loadPolicyOf(board) : loadPolicy(name);
  });
  let checker: StepChecker;
  try {
    checkPolicyFits(policy, board);
    checker = new StepChecker(board, policy);
  } catch (error) {
    throw withHeader(error, { file, line: lineOf.get("policy") ?? lineOf.get("board") });
  }

  const scenario: Scenario = {
    file,
    sources,
    board,
    policy,
    clockUs: headers.clockUs ?? 0,
    presets: new Map(),
    pushes: new Map(),
    logTexts: new Set(),
    endUs: 0,
    steps: () => parseSteps(decodeLines(bytes, file), file),
  };
  checker.checksStates = options.policy === undefined;
  await prepareSteps(scenario, checker);
  checkMeasuredStates(checker.policies, board);
  for (const [given, text] of Object.entries(options.settings ?? {})) {
    const { name, value } = resolveSetting(checker.policies, given.toLowerCase(), text);
    scenario.presets.set(name, value);
  }
  return scenario;
}
