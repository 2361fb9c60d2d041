/** A policy's memory once its declarations have run: how much there is, and what it starts as. */
import { LIMITS } from "../abi/constants.js";
import type { Declared } from "./declare.js";
import { runningRoots } from "./entries.js";
import { checkMemory } from "./gate.js";
import type { Unit } from "./unit.js";
import { findTrail } from "./wasm/calls.js";
import { Op } from "./wasm/instructions.js";

/** What AssemblyScript puts in front of a string. */
const HEADER_BYTES = 20;
const STRING_ID = 2;
/** A segment of its own costs about this much. */
const SHORTEST_GAP = 7;
/** wasm3 takes a limit of 0 to mean none. */
const ALIGNMENT = 8;

export interface Segment {
  address: number;
  data: Uint8Array;
}

/** The AssemblyScript string at this address, if that is what lies there. */
export function stringAt(memory: Uint8Array, address: number): string | undefined {
  const view = Buffer.from(memory);
  if (address < HEADER_BYTES || address > view.length) return undefined;
  if (view.readUInt32LE(address - 8) !== STRING_ID) return undefined;
  return view.toString("utf16le", address, address + view.readUInt32LE(address - 4));
}

/** The end of the static data, or of whatever top-level statements put after it. */
export function memorySize(unit: Unit, declared: Declared): number {
  const { functions, memoryPages } = unit.module;
  if (!unit.isAssemblyScript) return memoryPages ? LIMITS.memoryBytes : ALIGNMENT;
  const bump = functions.find(({ name }) => name === "~lib/rt/stub/maybeGrowMemory");
  const top = bump?.code.findLast(({ op }) => op === Op.GlobalSet)?.args[0];
  const written = declared.memory.findLastIndex(Boolean) + 1;
  const end = Math.max(
    unit.dataEnd,
    written,
    top === undefined ? 1 : Number(declared.globals[top]),
  );
  checkMemory(unit, end);
  return Math.ceil(end / ALIGNMENT) * ALIGNMENT;
}

/**
 * Blanks the names that only declarations used. Unoptimised AssemblyScript refers to a string by
 * its exact address, so one is dead if no running code, global or word of memory holds that number.
 */
function withoutDeadNames(unit: Unit, declared: Declared): Uint8Array {
  const memory = declared.memory.slice();
  const words = new Int32Array(memory.buffer);
  const held = new Set([...words, ...declared.globals.map(Number)]);
  findTrail(unit.module, runningRoots(unit), ({ constant }) => {
    held.add(Number(constant));
    return false;
  });
  for (const { address, bytes } of declared.names) {
    const isString = words[address / 4 - 1] === bytes && words[address / 4 - 2] === 2;
    if (isString && !held.has(address)) memory.fill(0, address - HEADER_BYTES, address + bytes);
  }
  return memory;
}

export function dataSegments(unit: Unit, declared: Declared): Segment[] {
  const memory = unit.isAssemblyScript ? withoutDeadNames(unit, declared) : declared.memory;
  const spans: { from: number; to: number }[] = [];
  memory.forEach((byte, at) => {
    if (byte === 0) return;
    const last = spans.at(-1);
    if (last && at - last.to < SHORTEST_GAP) last.to = at + 1;
    else spans.push({ from: at, to: at + 1 });
  });
  return spans.map(({ from, to }) => ({ address: from, data: memory.subarray(from, to) }));
}
