/** Whether a board and its policies have everything that a step names. */
import { RoleKind } from "../abi/constants.js";
import { type Board, findRole, rolesOf } from "../board/board.js";
import { InputError, nearest, quote, suggest } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { parseSetting } from "../text/units.js";
import { keyNames, Vocabulary } from "./signals.js";
import type { Command } from "./steps.js";

/** What `press` can name: the board's inputs, its keys, and the wheel's two contacts. */
export function inputNames(board: Board): string[] {
  const wheel = rolesOf(board, RoleKind.Sense, "wheel").map(({ index }) => `wheel.${index}`);
  return [...rolesOf(board, RoleKind.Input).map(({ name }) => name), ...keyNames(board), ...wheel];
}

/** Reads a `set` for the latest of the policies that takes it. */
export function resolveSetting(
  policies: readonly PolicyImage[],
  name: string,
  value: string,
): { name: string; value: number } {
  const settings = policies.toReversed().flatMap((policy) => policy.settings);
  for (const setting of settings.filter((one) => one.name.toLowerCase() === name).slice(1)) {
    try {
      return parseSetting([setting], name, value);
    } catch {
      // The latest policy's range is the one to quote.
    }
  }
  return parseSetting(settings, name, value);
}

const KIND_NAMES: Partial<Record<RoleKind, string>> = {
  [RoleKind.Drive]: "matrix",
  [RoleKind.Sense]: "matrix or wheel",
  [RoleKind.Analog]: "analog input",
};

function lacks(who: string, board: Board, kind: RoleKind, name: string): InputError {
  const what = `${KIND_NAMES[kind] ?? RoleKind[kind].toLowerCase()} ${quote(name)}`;
  const others = [...new Set(rolesOf(board, kind).map((role) => role.name))];
  const hint = others.length > 0 ? ` ${suggest(name, others)}` : "";
  return new InputError(`${who} needs the ${what}, which ${board.name} does not have.${hint}`);
}

export class Fit {
  /** The built-in policy, then those pushed so far. */
  readonly policies: PolicyImage[];
  /** False when the policy was swapped in for the scenario's own, whose states it may lack. */
  checksStates = true;
  private readonly inputs: Set<string>;
  private readonly vocabulary: Vocabulary;

  constructor(
    private readonly board: Board,
    policy: PolicyImage,
  ) {
    this.policies = [policy];
    this.inputs = new Set(inputNames(board));
    this.vocabulary = new Vocabulary(board);
  }

  /** Throws an InputError that says what is missing. */
  check(command: Command): void {
    switch (command.kind) {
      case "press":
      case "release":
      case "tap":
        return this.checkInput(command.input);
      case "type":
        return this.needs(RoleKind.Drive, "finger");
      case "scroll":
        return this.needs(RoleKind.Sense, "wheel");
      case "mouse":
        this.needs(RoleKind.Analog, "stick_x");
        return this.needs(RoleKind.Analog, "stick_y");
      case "analog":
        return this.needs(RoleKind.Analog, command.role);
      case "set":
        return void resolveSetting(this.policies, command.name, command.value);
      case "expect":
        this.vocabulary.matcher(command.signal, command.value);
        return command.signal === "state" ? this.checkState(command.value) : undefined;
      case "expect-blinks":
        if (["output", "pixel"].includes(this.vocabulary.kindOf(command.signal))) return;
        throw new InputError(`only outputs and pixels blink, and ${command.signal} is neither.`);
    }
  }

  private checkInput(input: string): void {
    if (this.inputs.has(input)) return;
    const matrix = input.split(".")[0];
    const rows = rolesOf(this.board, RoleKind.Drive, matrix).length;
    const columns = rolesOf(this.board, RoleKind.Sense, matrix).length;
    const span =
      rows > 0 ? `Its keys go from ${matrix}.0.0 to ${matrix}.${rows - 1}.${columns - 1}. ` : "";
    throw new InputError(
      `${this.board.name} has no input ${quote(input)}. ${span}${suggest(input, [...this.inputs])}`,
    );
  }

  private checkState(state: string): void {
    const states = [...new Set(this.policies.flatMap((policy) => policy.states))];
    if (!this.checksStates || states.some((name) => name.toLowerCase() === state)) return;
    throw new InputError(
      `the policy has no state ${quote(state.toUpperCase())}. ${suggest(state, states)}`,
    );
  }

  private needs(kind: RoleKind, name: string): void {
    if (!findRole(this.board, kind, name)) throw lacks("this step", this.board, kind, name);
  }
}

/** Refuses a built-in policy that names a pin the board lacks: the firmware would have nothing to run. */
export function checkPolicyFits(policy: PolicyImage, board: Board): void {
  const missing = policy.roles.find(({ kind, name }) => !findRole(board, kind, name));
  if (!missing) return;
  throw lacks(`the policy ${policy.name}`, board, missing.kind, missing.name);
}

/** A board may hold currents for other policies' states, so only what looks like a typo is refused. */
export function checkMeasuredStates(policies: readonly PolicyImage[], board: Board): void {
  const states = ["boot", "deep-sleep", "off", ...policies.flatMap((policy) => policy.states)];
  const unmeasured = states.filter((state) => !board.currents.measured?.[state.toLowerCase()]);
  for (const [name, place] of board.places.measured) {
    const meant = nearest(name, unmeasured);
    if (meant === undefined || states.some((state) => state.toLowerCase() === name)) continue;
    throw new InputError(`there is no state ${quote(name)}. Did you mean "${meant}"?`, place);
  }
}
