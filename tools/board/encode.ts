/** The table that the firmware embeds. Its layout is host-c/catnap/src/base/board.h. */
import type { Board } from "./board.js";
import { CHIPS } from "../chips/index.js";

const MAGIC = 0x44424e43;
const FORMAT = 1;
const HEADER_BYTES = 40;
const ROLE_BYTES = 32;
const NO_SUPPLY = 0xff;

export function encodeBoard(board: Board): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + ROLE_BYTES * board.roles.length);
  const view = new DataView(bytes.buffer);
  const ascii = new TextEncoder();
  view.setUint32(0, MAGIC, true);
  bytes.set([FORMAT, CHIPS[board.chip].id, board.tower ? 1 : 0, board.roles.length], 4);
  bytes.set(ascii.encode(board.name), 8);
  board.roles.forEach((role, place) => {
    const at = HEADER_BYTES + ROLE_BYTES * place;
    const flags = (role.activeLow ? 1 : 0) | (role.wakes ? 2 : 0) | (role.motor ? 4 : 0);
    bytes.set(ascii.encode(role.name), at);
    bytes.set(
      [role.kind, role.gpio, flags, role.index, role.exclusive, role.supply ?? NO_SUPPLY],
      at + 16,
    );
    view.setUint16(at + 22, role.settleUs, true);
    view.setUint32(at + 24, role.rate, true);
    view.setUint32(at + 28, role.maxOnMs, true);
  });
  return bytes;
}
