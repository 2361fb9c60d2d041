/** Each shipped policy on a board of its own, and ways to put it through its paces. */
import { RoleKind } from "../../tools/abi/constants.js";
import { type Board, rolesOf } from "../../tools/board/board.js";
import { loadBoard, shippedBoards } from "../../tools/board/load.js";
import { loadPolicy, shippedPolicies } from "../../tools/build/index.js";
import type { PolicyImage } from "../../tools/image/index.js";
import { embed } from "./driven.js";

export interface Device {
  board: Board;
  image: PolicyImage;
  /** The commands that come before `boot`. */
  setUp: string[];
}

/** A variant such as `keyboard-eco` runs on the board of the policy that it is named after. */
export async function shippedDevice(policy: string): Promise<Device> {
  const board = shippedBoards()
    .map(loadBoard)
    .find((candidate) => policy.split("-")[0] === candidate.policy);
  if (!board) throw new Error(`no shipped board runs ${policy}`);
  const image = await loadPolicy(policy);
  const mv = rolesOf(board, RoleKind.Analog, "stick_x").length > 0 ? 1650 : batteryMv(board, 3900);
  return { board, image, setUp: [...embed(board, image.bytes), `adc ${mv}`] };
}

export async function shippedDevices(): Promise<Device[]> {
  const devices: Device[] = [];
  for (const policy of shippedPolicies()) devices.push(await shippedDevice(policy));
  return devices;
}

function batteryMv(board: Board, mv: number): number {
  const [battery] = rolesOf(board, RoleKind.Analog, "battery");
  return Math.round((mv * (battery?.rate ?? 5e5)) / 1e6);
}

/** The sender of the frames in `randomUse`. */
export const PEER = "02:00:00:00:00:02";

/** Around the debounce times, the gestures and the timeouts of the shipped policies. */
const PAUSES_MS = [1, 7, 60, 60, 400, 1500, 3100, 5200, 11_000, 16_000, 65_000, 200_000, 650_000];

/** Whatever the world can do to the board, in an order that the seed fixes. */
export function randomUse(
  board: Board,
  seed: number,
  steps: number,
  longestMs = Infinity,
): string[] {
  let state = seed;
  const below = (limit: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % limit;
  };
  const pick = <T>(choices: T[]): T => choices[below(choices.length)];
  const kinds = [RoleKind.Input, RoleKind.UsbSense];
  const pins = board.roles.filter((role) => kinds.includes(role.kind));
  const moves = [
    () => "activity",
    () => `usb ${below(2)}`,
    () => `lose ${below(2)}`,
    () => `adc ${batteryMv(board, pick([0, 3000, 3300, 3500, 3900, 3900, 4200]))}`,
    () =>
      `frame ${PEER.replaceAll(":", "")}${pick(["01", "02", "03"])}${below(1 << 24).toString(16)}`,
    ...[...pins, ...pins, ...pins].map((pin) => () => `pin ${pin.gpio} ${below(2)}`),
  ];
  for (const sense of rolesOf(board, RoleKind.Sense).filter(({ index }) => index < 2)) {
    const [drive] = rolesOf(board, RoleKind.Drive, sense.name);
    const pad = drive ? `key ${drive.gpio}` : "pin";
    moves.push(() => `${pad} ${sense.gpio} ${below(2)}`);
  }
  return Array.from({ length: steps }, () => [
    pick(moves)(),
    `wait ${Math.min(pick(PAUSES_MS), longestMs) * 1000}`,
  ]).flat();
}
