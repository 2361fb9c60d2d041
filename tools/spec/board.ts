/** A spec names no board, so one is made up that has the policy's roles and no limits on them. */
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { LIMITS, RoleKind } from "../abi/constants.js";
import type { Board, Role } from "../board/board.js";
import { encodeBoard } from "../board/encode.js";
import { loadBoard } from "../board/load.js";
import { checkRoleCounts } from "../build/roles.js";
import { InputError } from "../errors.js";
import type { InstalledPolicy } from "./policy.js";

const ANALOG_WARM_UP_US = 10_000;
const PWM_HZ = 20_000;
const MOTOR_NAME = /motor|pump|fan/;

/** A divider's ratio is in millionths. */
export const NO_DIVIDER = 1_000_000;

/** The policy's roles take the first GPIOs, and their supplies the next. */
export const USB_SENSE_PIN = 2 * LIMITS.roles;
/** It stands for the pins that an application adds to a deep sleep. */
export const APPLICATION_PIN = USB_SENSE_PIN + 1;

export function supplyPinOf(pin: number): number {
  return LIMITS.roles + pin;
}

/** The outputs of the board files in a folder. Those of `board.json` come first. */
function outputsIn(folder: string, onFile?: (path: string) => void): Role[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".json"))
    .sort((a, b) => +(b === "board.json") - +(a === "board.json"))
    .flatMap((name) => {
      try {
        onFile?.(resolve(folder, name));
        return loadBoard(join(folder, name)).roles;
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    })
    .filter(({ kind }) => kind === RoleKind.Output);
}

/**
 * A role's GPIO is its index in the policy. A policy cannot say which outputs are motors, so that
 * is taken from the board files in `folders`, or else guessed from the name.
 */
export function makeUpRoles(
  { image: { roles }, file }: Pick<InstalledPolicy, "image" | "file">,
  folders: string[],
  onFile?: (path: string) => void,
): Role[] {
  // An image that another build made may not have been checked.
  checkRoleCounts(
    roles,
    roles.map(() => ({ file })),
  );
  const outputs = [...new Set(folders)].flatMap((folder) => outputsIn(folder, onFile));
  const isMotor = (name: string): boolean =>
    outputs.find((output) => output.name === name)?.motor ?? MOTOR_NAME.test(name);
  // prettier-ignore
  const plain = { activeLow: false, wakes: true, motor: false, index: 0, exclusive: 0, supply: null, settleUs: 0, rate: 0, maxOnMs: 0, pull: null };
  const supplies: Role[] = [];
  const own = roles.map(({ name, kind }, gpio): Role => {
    const role = { ...plain, name, kind, gpio };
    const index = roles.slice(0, gpio).filter((other) => other.kind === kind).length;
    if (kind === RoleKind.Output) return { ...role, rate: PWM_HZ, motor: isMotor(name) };
    if (kind === RoleKind.Pixel) return { ...role, index };
    if (kind !== RoleKind.Analog) return role;
    const supply = roles.length + supplies.length;
    supplies.push({ ...role, kind: RoleKind.Supply, gpio: supplyPinOf(gpio) });
    return { ...role, supply, settleUs: ANALOG_WARM_UP_US, rate: NO_DIVIDER };
  });
  return [
    ...own,
    ...supplies,
    { ...plain, name: "usb", kind: RoleKind.UsbSense, gpio: USB_SENSE_PIN },
  ];
}

/** The chip is an S3, which has the pins, the PWM channels and the clock for any policy. */
export function boardTable(roles: Role[]): Uint8Array {
  return encodeBoard({ name: "spec", chip: "esp32s3", tower: false, roles } as Board);
}
