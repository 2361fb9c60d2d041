/** What is allowed in a board file, but may not work on every module. */
import { RoleKind } from "../abi/constants.js";
import type { Board } from "./board.js";
import { CHIPS } from "../chips/index.js";

/** The chip must go on driving these in deep sleep. */
const HELD = [
  RoleKind.Output,
  RoleKind.Pixel,
  RoleKind.Supply,
  RoleKind.RadioSwitch,
  RoleKind.Drive,
];

export function boardWarnings(board: Board): string[] {
  const unpowered = board.offInDeepSleep ?? CHIPS[board.chip].spiSupplied;
  const advice = board.offInDeepSleep
    ? "loses its supply in deep sleep, and floats. Move it."
    : 'loses its supply in deep sleep on some modules, and then floats. Move it, or list the pins that do in "off_in_deep_sleep", which may be empty.';
  const held = board.roles.filter(
    ({ kind, gpio }) => HELD.includes(kind) && unpowered.includes(gpio),
  );
  return held.map(({ name, gpio }) => `${board.name}: GPIO${gpio} of "${name}" ${advice}`);
}
