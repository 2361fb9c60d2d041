/** What the world can do to a device: the events that the search tries, and what each changes. */
import { RoleKind, Unit } from "../abi/constants.js";
import { type Board, rolesOf } from "../board/board.js";
import type { PolicyImage } from "../image/index.js";
import { keyNames, type SignalValue } from "../scenario/signals.js";
import type { Action } from "../scenario/steps.js";
import { MS } from "../text/units.js";

const BOUNCE_US = 8 * MS;
/** The application takes a key that closes again within this for one that never opened. */
const KEY_RELEASE_US = 26 * MS;
const DETENT_US = 12 * MS;
export const FULL_BATTERY_MV = 3900;
/** Tired, flat and not fitted. */
const BATTERY_MV = [3300, 3000, 0];

export type EventName = "press" | "release" | "scroll" | "move" | "emergency" | "brownout";

export interface Move {
  action: Action;
  /** It moves this lever to a position, and is tried only when that changes something. */
  sets?: [lever: string, position: SignalValue];
  event?: EventName;
  /** Until it is over, and the next may come. */
  lastsUs: number;
  /** It is not tied to the policy's timing, so late in a run it is not tried at each deadline. */
  slow?: boolean;
}

export interface Surroundings {
  /** Inputs, voltages and cables, each with its position at power-on. */
  levers: Map<string, SignalValue>;
  moves: Move[];
}

/** A lever's name cannot be taken for a signal's. */
export function lever(name: string): string {
  return `@${name}`;
}

export const STOP = lever("emergency");

function isKey(input: string): boolean {
  return input.includes(".");
}

/** Keys of one column share a sense line. A button has a line of its own. */
export function lineOf(input: string): string {
  return input.replace(/\.\d+\./, ".");
}

/** The policy's inputs, and three keys that stand for the rest: two share a column. */
function triedInputs({ roles }: PolicyImage, board: Board): string[] {
  const keys = keyNames(board);
  const neighbour = keys.slice(1).find((key) => lineOf(key) === lineOf(keys[0]));
  const tried = [keys.at(0), neighbour, keys.at(-1)].filter((key) => key !== undefined);
  const inputs = roles.filter(({ kind }) => kind === RoleKind.Input).map(({ name }) => name);
  return [...inputs, ...new Set(tried)];
}

function hasStick(board: Board): boolean {
  return rolesOf(board, RoleKind.Analog, "stick_x").length > 0;
}

/** The application scans it, so a simulated minute costs real time. */
export function scans(board: Board): boolean {
  return keyNames(board).length > 0 || hasStick(board);
}

function hasWheel(board: Board): boolean {
  return rolesOf(board, RoleKind.Sense, "wheel").length > 0;
}

/** Each voltage setting gets a level on either side, unless it has one already. */
function levelsFor(image: PolicyImage, usual: number[]): number[] {
  const levels = [...usual];
  const limits = image.settings.filter(({ unit }) => unit === Unit.Millivolts);
  for (const { initial } of limits) {
    for (const side of [-1, 1]) {
      const near = (mv: number): boolean =>
        (mv - initial) * side > 0 && (mv - initial) * side <= 200;
      if (!levels.some(near)) levels.push(Math.max(0, initial + 100 * side));
    }
  }
  return levels;
}

/** The analog inputs that the policy reads. */
export function voltagesOf({ roles }: PolicyImage): string[] {
  return roles
    .filter(({ kind, name }) => kind === RoleKind.Analog && !name.startsWith("stick_"))
    .map(({ name }) => name);
}

function usesRadio(image: PolicyImage): boolean {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(image.module as BufferSource));
  return imports.some(({ name }) => name === "radio_set");
}

export function surroundingsOf(image: PolicyImage, board: Board): Surroundings {
  const levers = new Map<string, SignalValue>();
  const moves: Move[] = [];
  const add = (
    name: string,
    position: SignalValue,
    action: Action,
    more: Partial<Move> = {},
  ): void => {
    if (!levers.has(lever(name))) levers.set(lever(name), position);
    moves.push({ action, sets: [lever(name), position], lastsUs: 0, ...more });
  };

  // The first position that is given for a lever is the one that it starts in.
  const slow = true;
  const inputs = triedInputs(image, board);
  const firstKey = inputs.find(isKey);
  for (const input of inputs) {
    // To a policy all keys are alike, and the application hides their bounce.
    const isExtra = isKey(input) && input !== firstKey;
    const releaseUs = isKey(input) ? KEY_RELEASE_US : 0;
    for (const bounceUs of isExtra ? [undefined] : [undefined, BOUNCE_US]) {
      const lastsUs = bounceUs ?? 0;
      const isSlow = isExtra || (isKey(input) && bounceUs !== undefined);
      add(
        input,
        "up",
        { kind: "release", input, bounceUs },
        { event: "release", lastsUs: lastsUs + releaseUs, slow: isSlow },
      );
      add(
        input,
        "down",
        { kind: "press", input, bounceUs },
        { event: "press", lastsUs, slow: isSlow },
      );
    }
  }
  if (hasWheel(board))
    moves.push({ action: { kind: "scroll", detents: 1 }, event: "scroll", lastsUs: DETENT_US });
  if (hasStick(board)) {
    add("stick", "up", { kind: "mouse", x: 0, y: 0 });
    add("stick", "down", { kind: "mouse", x: 40, y: 0 }, { event: "move" });
  }
  // The host keeps motors off after it. With none, only the policy can remember it.
  const stop: Move = { action: { kind: "emergency" }, event: "emergency", lastsUs: 0 };
  const hasMotor = board.roles.some(({ motor }) => motor);
  levers.set(STOP, "none");
  moves.push(hasMotor ? { ...stop, sets: [STOP, "called"] } : { ...stop, slow });

  levers.set(lever("battery"), FULL_BATTERY_MV);
  for (const role of voltagesOf(image)) {
    const levels =
      role === "battery"
        ? levelsFor(image, [FULL_BATTERY_MV, ...BATTERY_MV])
        : levelsFor(image, [0, 3000]);
    for (const millivolts of levels)
      add(role, millivolts, { kind: "analog", role, millivolts }, { slow });
  }
  add("usb", "detached", { kind: "usb", state: "detach" }, { slow });
  add("usb", "attached", { kind: "usb", state: "attach" }, { slow });
  levers.set(lever("tower"), "back");
  if (usesRadio(image) && !board.tower) {
    add("tower", "back", { kind: "tower-reach", near: true }, { slow });
    add("tower", "away", { kind: "tower-reach", near: false }, { slow });
  }
  moves.push({
    action: { kind: "reset", by: "brownout" },
    event: "brownout",
    lastsUs: 0,
    slow,
  });
  return { levers, moves };
}
