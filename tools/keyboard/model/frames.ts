/** The tower's half of host-c/link/frame.c. docs/keyboard.md gives the bytes. */
import { Port } from "../../sim/peer.js";

export enum InputKind {
  Press = 1,
  Release = 2,
  Wheel = 3,
  Stick = 4,
}

export interface Input {
  kind: InputKind;
  key: number;
  x: number;
  y: number;
}

export interface Held {
  keys: number[];
  stickX: number;
  stickY: number;
}

export interface Report {
  session: number;
  first: number;
  before: Held;
  inputs: Input[];
}

export interface Status {
  session: number;
  next: number;
  layer: number | undefined;
  capsLock: boolean;
}

const VERSION = 1;
const REPORT = 1;
const STATUS = 2;
const REPORT_HEADER = 14;
const INPUT_SIZE = 3;
const MAX_INPUTS = 40;

export function keyName(key: number): string {
  return `${key >> 7 ? "thumb" : "finger"}.${(key >> 4) & 7}.${key & 15}`;
}

export function decodeReport(frame: Uint8Array): Report | undefined {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const inputsAt = REPORT_HEADER + (frame[13] ?? 0);
  const count = (frame.length - inputsAt) / INPUT_SIZE;
  const whole = Number.isInteger(count) && count >= 0 && count <= MAX_INPUTS;
  if (!whole || frame[0] !== Port.Application || frame[1] !== VERSION || frame[2] !== REPORT) {
    return undefined;
  }
  const inputs: Input[] = [];
  for (let at = inputsAt; at < frame.length; at += INPUT_SIZE) {
    inputs.push({
      kind: frame[at],
      key: frame[at + 1],
      x: view.getInt8(at + 1),
      y: view.getInt8(at + 2),
    });
  }
  const keys = [...frame.subarray(REPORT_HEADER, inputsAt)];
  return {
    session: view.getUint32(3, true),
    first: view.getUint32(7, true),
    before: { keys, stickX: view.getInt8(11), stickY: view.getInt8(12) },
    inputs,
  };
}

export function encodeStatus({ session, next, layer, capsLock }: Status): Uint8Array {
  const word = (value: number): number[] => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);
  const flags = (layer === undefined ? 0 : 1) | (capsLock ? 2 : 0);
  const start = [Port.Application, VERSION, STATUS];
  return Uint8Array.of(...start, ...word(session), ...word(next), flags, layer ?? 0);
}
