/** What the world can do to a device: the events that the search tries, and what each changes. */
import { RoleKind, Unit } from "../abi/constants.js";
import type { Board } from "../board/board.js";
import type { PolicyImage } from "../image/index.js";
import { type Control, fromExtensions, type Move } from "../scenario/extension.js";
import type { SignalValue } from "../scenario/signals.js";
import { MS } from "../text/units.js";

export const BOUNCE_US = 8 * MS;
export const FULL_BATTERY_MV = 3900;
/** A weak battery, a flat one, and none. */
const BATTERY_MV = [3300, 3000, 0];

export interface Environment {
  /** The positions of each control, by its name. The first is the one at power-on. */
  positions: Map<string, SignalValue[]>;
  /** The values that stand for the controls at power-on. */
  initial: Record<string, SignalValue>;
  moves: Move[];
  /** The analog inputs that the policy reads, and that the search gives voltages. */
  voltages: string[];
  /** The extensions' signals that are part of a state. */
  signals: string[];
  /** If the application polls the inputs, this signal gives the interval in ms. */
  pollSignal?: string;
}

/** Positions are kept among the signals' values. The prefix keeps their names apart. */
export function positionKey(name: string): string {
  return `@${name}`;
}

/** Whether the emergency stop was called since the latest boot. A property cannot name it. */
export const STOP = positionKey("emergency");

/** A control with one move for each entry. It starts in the position of the first. */
export function control(
  name: string,
  entries: [position: SignalValue, move: Pick<Move, "action"> & Partial<Move>][],
): Control {
  return {
    name,
    positions: [...new Set(entries.map(([position]) => position))],
    moves: entries.map(([to, move]) => ({ sets: [positionKey(name), to], lastsUs: 0, ...move })),
  };
}

/** The release and the press of a contact. The next move waits `restUs` more after a release. */
export function contact(
  input: string,
  { bounceUs, restUs = 0, slow }: { bounceUs?: number; restUs?: number; slow?: boolean } = {},
): Control {
  const move = (kind: "press" | "release", afterUs: number): Move => ({
    action: { kind, input, bounceUs },
    event: kind,
    lastsUs: (bounceUs ?? 0) + afterUs,
    slow,
  });
  return control(input, [
    ["up", move("release", restUs)],
    ["down", move("press", 0)],
  ]);
}

export function voltage(role: string, levelsMv: number[]): Control {
  return control(
    role,
    levelsMv.map((mv) => [mv, { action: { kind: "analog", role, millivolts: mv }, slow: true }]),
  );
}

const USB = control("usb", [
  ["detached", { action: { kind: "usb", state: "detach" }, slow: true }],
  ["attached", { action: { kind: "usb", state: "attach" }, slow: true }],
]);

const BROWNOUT: Move = {
  action: { kind: "reset", by: "brownout" },
  event: "brownout",
  lastsUs: 0,
  slow: true,
};

/** The host keeps motors off after it. With no motor, only the policy can remember it. */
function emergencyStop(board: Board): Move {
  const stop: Move = { action: { kind: "emergency" }, event: "emergency", lastsUs: 0 };
  const hasMotor = board.roles.some(({ motor }) => motor);
  return hasMotor ? { ...stop, sets: [STOP, "called"] } : { ...stop, slow: true };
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

export function environmentOf(image: PolicyImage, board: Board): Environment {
  const parts = fromExtensions((extension) => extension.search?.(board, image));
  const named = (kind: RoleKind): string[] =>
    image.roles.filter((role) => role.kind === kind).map(({ name }) => name);
  const voltages = named(RoleKind.Analog).filter(
    (name) => !parts.some(({ analogs }) => analogs.includes(name)),
  );
  const usualMv = (role: string): number[] =>
    role === "battery" ? [FULL_BATTERY_MV, ...BATTERY_MV] : [0, 3000];
  const controls: Control[] = [
    ...named(RoleKind.Input).flatMap((name) => [
      contact(name),
      contact(name, { bounceUs: BOUNCE_US }),
    ]),
    ...parts.flatMap(({ inputs }) => inputs),
    { name: "emergency", positions: [], moves: [emergencyStop(board)] },
    // A property can name the battery even if the policy does not read it.
    { name: "battery", positions: [FULL_BATTERY_MV], moves: [] },
    ...voltages.map((role) => voltage(role, levelsFor(image, usualMv(role)))),
    USB,
    ...parts.flatMap(({ others }) => others),
  ];
  const placed = controls.filter(({ positions }) => positions.length > 0);
  const firsts = placed.map(({ name, positions }) => [positionKey(name), positions[0]]);
  return {
    positions: new Map(placed.map(({ name, positions }) => [name, positions])),
    initial: { ...Object.fromEntries(firsts), [STOP]: "none" },
    moves: [...controls.flatMap(({ moves }) => moves), BROWNOUT],
    voltages,
    signals: parts.flatMap(({ signals }) => signals),
    pollSignal: parts.find(({ pollSignal }) => pollSignal)?.pollSignal,
  };
}
