/** The instructions that this wasm3 runs: WebAssembly 1.0 and sign extension, without floats. */
import type { Cursor } from "./cursor.js";

export const I32 = 0x7f;
export const I64 = 0x7e;
const NO_VALUE = 0x40;
/** In an alignment. Newer engines then read one more number, which wasm3 would run as code. */
const NAMES_A_MEMORY = 0x40;

// prettier-ignore
export enum Op {
  Unreachable = 0x00, Nop = 0x01, Block = 0x02, Loop = 0x03, If = 0x04, Else = 0x05, End = 0x0b,
  Br = 0x0c, BrIf = 0x0d, BrTable = 0x0e, Return = 0x0f, Call = 0x10, CallIndirect = 0x11,
  Drop = 0x1a, Select = 0x1b, LocalGet = 0x20, LocalSet = 0x21, LocalTee = 0x22, GlobalGet = 0x23,
  GlobalSet = 0x24, MemorySize = 0x3f, MemoryGrow = 0x40, I32Const = 0x41, I64Const = 0x42,
  I32LtS = 0x48, I32Sub = 0x6b,
}

export interface Instruction {
  op: number;
  /** Its place in the binary. */
  offset: number;
  /** A function, local or global; a branch's depths; or how many values a block yields. */
  args: number[];
  constant?: bigint;
}

/** Something that a policy may not use. Reading a function stops at the first. */
export interface Unsupported {
  feature: string;
  offset: number;
}

export const FLOATS = "floating point";

function within(op: number, ...ranges: [number, number][]): boolean {
  return ranges.some(([first, last]) => op >= first && op <= last);
}

function isLoadOrStore(op: number): boolean {
  return within(op, [0x28, 0x3e]);
}

/** For an instruction that only computes, loads or stores: how many values it takes and gives. */
export function arity(op: number): [takes: number, gives: number] {
  if (op === Op.MemorySize) return [0, 1];
  if (op === Op.Select) return [3, 1];
  if (within(op, [0x36, 0x3e])) return [2, 0];
  return within(op, [0x46, 0x4f], [0x51, 0x5a], [0x6a, 0x78], [0x7c, 0x8a]) ? [2, 1] : [1, 1];
}

/** What a value of this type needs, unless it is an integer. */
export function featureOfType(type: number): string | undefined {
  if (type === I32 || type === I64) return undefined;
  if (type === 0x7d || type === 0x7c) return FLOATS;
  return type === 0x7b ? "SIMD" : "reference types";
}

function featureOfOp(op: number, from: Cursor): string | undefined {
  // prettier-ignore
  if (within(op, [0x2a, 0x2b], [0x38, 0x39], [0x43, 0x44], [0x5b, 0x66], [0x8b, 0xa6], [0xa8, 0xab], [0xae, 0xbf])) return FLOATS;
  if (within(op, [0x06, 0x0a], [0x18, 0x19], [0x1f, 0x1f])) return "exceptions";
  if (within(op, [0x12, 0x13])) return "tail calls";
  if (op === 0xfc) return from.unsigned() < 8 ? FLOATS : "bulk memory";
  if (op === 0xfd) return "SIMD";
  if (op === 0xfe) return "atomic instructions";
  if (op > 0xc4 || within(op, [0x14, 0x17], [0x1c, 0x1e], [0x25, 0x27])) return "reference types";
  return undefined;
}

/** Reads one instruction, or names the feature that it belongs to. */
function readInstruction(from: Cursor): Instruction | string {
  const offset = from.at;
  const op = from.byte();
  const feature = featureOfOp(op, from);
  if (feature) return feature;
  if (op === Op.I32Const || op === Op.I64Const)
    return { op, offset, args: [], constant: from.signed() };
  if (op === Op.BrTable)
    return { op, offset, args: [...from.list(() => from.unsigned()), from.unsigned()] };
  if (within(op, [Op.Block, Op.If])) {
    const type = from.byte();
    if (type === NO_VALUE) return { op, offset, args: [0] };
    if (type < NO_VALUE || type >= 0x80) return "multiple values";
    return featureOfType(type) ?? { op, offset, args: [1] };
  }
  if (isLoadOrStore(op) || op === Op.CallIndirect) {
    const args = [from.unsigned(), from.unsigned()];
    return isLoadOrStore(op) && args[0] >= NAMES_A_MEMORY
      ? "multiple memories"
      : { op, offset, args };
  }
  const hasIndex = within(
    op,
    [Op.Br, Op.BrIf],
    [Op.Call, Op.Call],
    [Op.LocalGet, Op.GlobalSet],
    [Op.MemorySize, Op.MemoryGrow],
  );
  return { op, offset, args: hasIndex ? [from.unsigned()] : [] };
}

export function readCode(from: Cursor): { code: Instruction[]; unsupported?: Unsupported } {
  const code: Instruction[] = [];
  while (!from.isDone) {
    const offset = from.at;
    const next = readInstruction(from);
    if (typeof next === "string") return { code, unsupported: { feature: next, offset } };
    code.push(next);
  }
  return { code };
}
