/** The parts of a keyboard that a board has: key matrices, a wheel and a stick. */
import { RoleKind } from "../abi/constants.js";
import { type Board, findRole, rolesOf } from "../board/board.js";
import type { Contact } from "../scenario/extension.js";

export const STICK_AXES = ["stick_x", "stick_y"];

/** A row at a time, with names such as `finger.2.3`. */
export function keysOf(board: Board): Contact[] {
  return rolesOf(board, RoleKind.Drive).flatMap((drive) =>
    rolesOf(board, RoleKind.Sense, drive.name).map((sense) => ({
      name: `${drive.name}.${drive.index}.${sense.index}`,
      sense,
      drive,
    })),
  );
}

/** `wheel.0` and `wheel.1`, or none. */
export function wheelOf(board: Board): Contact[] {
  if (findRole(board, RoleKind.Drive, "wheel")) return [];
  const lines = rolesOf(board, RoleKind.Sense, "wheel");
  return lines.map((sense) => ({ name: `wheel.${sense.index}`, sense }));
}

export function hasStick(board: Board): boolean {
  return STICK_AXES.every((name) => findRole(board, RoleKind.Analog, name));
}
