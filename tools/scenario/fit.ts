/** Whether a board and its policies have everything that a step names. */
import { RoleKind } from "../abi/constants.js";
import { type Board, findRole, rolesOf } from "../board/board.js";
import { formatPlace, InputError, nearest, type Place, quote, suggest } from "../errors.js";
import type { PolicyImage, PolicyRole } from "../image/index.js";
import { nounOf, placeOfRole } from "../image/roles.js";
import { parseSetting } from "../image/settings.js";
import { type Contact, fromExtensions, stepTypeOf } from "./extension.js";
import { SignalTable } from "./signal-table.js";
import type { Command } from "./steps.js";

/** What `press` can name: the board's inputs, then the contacts that extensions add. */
export function contactsOf(board: Board): Map<string, Contact> {
  const inputs = rolesOf(board, RoleKind.Input).map((sense) => ({ name: sense.name, sense }));
  const added = fromExtensions((extension) => extension.contacts?.(board));
  return new Map([...inputs, ...added].map((contact) => [contact.name, contact]));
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

/** What the board has in place of a role that it lacks, as a sentence. It may be empty. */
function hintFor(board: Board, { kind, name }: PolicyRole): string {
  const namesake = board.roles.findIndex((role) => role.name === name);
  if (namesake >= 0) {
    const place = formatPlace(board.places.roles[namesake]);
    return `It has the ${nounOf(board.roles[namesake].kind)} ${quote(name)}, at ${place}.`;
  }
  const others = [...new Set(rolesOf(board, kind).map((role) => role.name))];
  return others.length > 0 ? suggest(name, others) : "";
}

/** Throws unless the board has that role. `noun` is what the message calls its kind. */
export function requireRole(
  board: Board,
  role: PolicyRole,
  noun: string = nounOf(role.kind),
  who: string = "this step",
  place?: Place,
): void {
  if (findRole(board, role.kind, role.name)) return;
  const need = `${who} needs the ${noun} ${quote(role.name)}`;
  const reason = `${need}, which ${board.name} does not have. ${hintFor(board, role)}`;
  throw new InputError(reason.trimEnd(), place);
}

export class StepChecker {
  /** The built-in policy, then those pushed so far. */
  readonly policies: PolicyImage[] = [];
  /** False when the policy was swapped in for the scenario's own, whose states it may lack. */
  checksStates = true;
  private readonly contacts: Map<string, Contact>;
  private readonly table: SignalTable;

  constructor(
    private readonly board: Board,
    policy: PolicyImage,
  ) {
    this.contacts = contactsOf(board);
    this.table = new SignalTable(board);
    this.addPolicy(policy);
  }

  addPolicy(policy: PolicyImage): void {
    this.policies.push(policy);
    this.table.addValuesOf(policy);
  }

  /** Throws an InputError that says what is missing. */
  check(command: Command): void {
    switch (command.kind) {
      case "press":
      case "release":
      case "tap":
        return this.checkInput(command.input);
      case "analog":
        return requireRole(this.board, { kind: RoleKind.Analog, name: command.role });
      case "set":
        return void resolveSetting(this.policies, command.name, command.value);
      case "expect":
        this.table.matcher(command.signal, command.value);
        return command.signal === "state" ? this.checkState(command.value) : undefined;
      case "expect-blinks":
        if (["output", "pixel"].includes(this.table.get(command.signal).kind)) return;
        throw new InputError(`only outputs and pixels blink, and ${command.signal} is neither.`);
      default:
        return stepTypeOf(command)?.check?.(this.board);
    }
  }

  private checkInput(input: string): void {
    if (this.contacts.has(input)) return;
    const [group] = input.split(".");
    const keys = [...this.contacts.values()].filter(({ drive }) => drive?.name === group);
    const span =
      keys.length > 0 ? `Its keys go from ${keys[0].name} to ${keys.at(-1)?.name}. ` : "";
    throw new InputError(
      `${this.board.name} has no input ${quote(input)}. ${span}${suggest(input, [...this.contacts.keys()])}`,
    );
  }

  private checkState(state: string): void {
    const states = [...new Set(this.policies.flatMap((policy) => policy.states))];
    if (!this.checksStates || states.some((name) => name.toLowerCase() === state)) return;
    throw new InputError(
      `the policy has no state ${quote(state.toUpperCase())}. ${suggest(state, states)}`,
    );
  }
}

function missingRoles(policy: PolicyImage, board: Board): PolicyRole[] {
  return policy.roles.filter(({ kind, name }) => !findRole(board, kind, name));
}

export function fits(policy: PolicyImage, board: Board): boolean {
  return missingRoles(policy, board).length === 0;
}

/** For a policy that fits none of the boards: the line of a role that the nearest one lacks. */
export function placeOfMisfit(policy: PolicyImage, boards: Board[]): Place | undefined {
  const missing = boards.map((board) => missingRoles(policy, board));
  const [role] = missing.sort((a, b) => a.length - b.length)[0] ?? [];
  return role && placeOfRole(policy, role.name);
}

/**
 * Refuses a built-in policy that names a pin the board lacks: the firmware would have nothing to run.
 * The line is the role's declaration, or the board's list of pins if the policy has no lines.
 */
export function checkPolicyFits(policy: PolicyImage, board: Board): void {
  for (const role of policy.roles) {
    const declared = placeOfRole(policy, role.name);
    const place = declared?.line === undefined ? board.places.pins : declared;
    requireRole(board, role, undefined, `the policy ${policy.name}`, place);
  }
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
