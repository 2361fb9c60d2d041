/** How a message names a policy's roles, and the lines that declare them. */
import { RoleKind } from "../abi/constants.js";
import { formatPlace, type Place } from "../errors.js";
import type { PolicyImage } from "./index.js";

const NOUNS: Partial<Record<RoleKind, string>> = {
  [RoleKind.Analog]: "analog input",
  [RoleKind.Drive]: "matrix",
  [RoleKind.Sense]: "matrix or wheel",
  [RoleKind.UsbSense]: "usb_sense pin",
  [RoleKind.RadioSwitch]: "radio switch",
};

export function nounOf(kind: RoleKind): string {
  return NOUNS[kind] ?? RoleKind[kind].toLowerCase();
}

/** Undefined for an image that was read from a file. */
export function placeOfRole({ roles, origin }: PolicyImage, name: string): Place | undefined {
  return origin?.roles[roles.findIndex((role) => role.name === name)];
}

/** A device knows only the name of a role that its board lacks. This adds its kind and its line. */
export function withRoleLine(message: string, image: PolicyImage): string {
  const [, name] = /board has no role ([\w-]+)/.exec(message) ?? [];
  const role = image.roles.find((one) => one.name === name);
  const place = role && placeOfRole(image, name);
  if (!role || !place) return message;
  const declared = `The ${nounOf(role.kind)} "${name}" is declared at ${formatPlace(place)}.`;
  return `${message.replace(/\.?$/, ".")} ${declared}`;
}
