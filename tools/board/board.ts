/** A board, as the tools hold it once its file has been checked. */
import type { RoleKind } from "../abi/constants.js";
import type { Place } from "../errors.js";
import type { ChipName } from "../chips/index.js";
import type { Currents } from "./currents.js";

/** One pin's job. It mirrors `catnap_role_t`; a matrix, for one, is a role for each of its lines. */
export interface Role {
  name: string;
  kind: RoleKind;
  gpio: number;
  activeLow: boolean;
  /** May end deep sleep. */
  wakes: boolean;
  motor: boolean;
  /** Row, column, wheel contact, or place in the pixel chain. */
  index: number;
  /** Outputs that share a bit here are never on together. */
  exclusive: number;
  /** The place in `Board.roles` of the switch that feeds it. */
  supply: number | null;
  /** From supply on until it can be used. A role has its supply's figure. */
  settleUs: number;
  /** An output's PWM in Hz, or 0. An analog input's divider ratio in millionths. */
  rate: number;
  /** 0 for no limit. */
  maxOnMs: number;
  /** A resistor on the board. Only the chip model knows of it. */
  pull: "up" | "down" | null;
}

export interface Board {
  name: string;
  description: string;
  chip: ChipName;
  /** The built-in policy: a shipped name, or a path that `loadBoard` has made absolute. */
  policy: string;
  tower: boolean;
  roles: Role[];
  /** GPIOs that lose their supply in deep sleep. Left out if the file does not say. */
  offInDeepSleep?: number[];
  /** Null for a board that lives on USB. */
  batteryMah: number | null;
  currents: Currents;
  /** Where the file gives what only a policy can confirm. `roles` has the line of each of the roles. */
  places: { policy: Place; pins: Place; roles: Place[]; measured: [state: string, place: Place][] };
}

export function findRole(
  board: Board,
  kind: RoleKind,
  name: string,
  index?: number,
): Role | undefined {
  return rolesOf(board, kind, name).find((role) => index === undefined || role.index === index);
}

export function rolesOf(board: Board, kind: RoleKind, name?: string): Role[] {
  return board.roles.filter(
    (role) => role.kind === kind && (name === undefined || role.name === name),
  );
}
