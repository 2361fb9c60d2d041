/** Whether a board and its policies have everything that a step names. */
import { RoleKind } from "../abi/constants.js";
import { type Board, findRole, rolesOf } from "../board/board.js";
import { InputError, nearest, quote, suggest } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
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

/** Throws unless the board has that role. `noun` is what the message calls its kind. */
export function requireRole(
  board: Board,
  { kind, name }: { kind: RoleKind; name: string },
  noun: string = kind === RoleKind.Analog ? "analog input" : RoleKind[kind].toLowerCase(),
  who: string = "this step",
): void {
  if (findRole(board, kind, name)) return;
  const others = [...new Set(rolesOf(board, kind).map((role) => role.name))];
  const hint = others.length > 0 ? ` ${suggest(name, others)}` : "";
  throw new InputError(
    `${who} needs the ${noun} ${quote(name)}, which ${board.name} does not have.${hint}`,
  );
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

export function fits(policy: PolicyImage, board: Board): boolean {
  return policy.roles.every(({ kind, name }) => findRole(board, kind, name));
}

/** Refuses a built-in policy that names a pin the board lacks: the firmware would have nothing to run. */
export function checkPolicyFits(policy: PolicyImage, board: Board): void {
  for (const role of policy.roles) requireRole(board, role, undefined, `the policy ${policy.name}`);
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
