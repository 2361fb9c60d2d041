/** The stacks that wasm3 needs to run a module, and the limits that they set. */
import { CONSTANT_SLOTS, type Needs, Walk } from "./operations.js";
import { calleesFirst } from "./wasm/calls.js";
import { I64, Op } from "./wasm/instructions.js";
import type { Func, Module } from "./wasm/module.js";

/** wasm3 compiles nested blocks by recursion, on the policy's task. */
export const MAX_NESTING = 32;
/** The C6's task has room for this many frames of calls and loops. */
const MAX_KEPT_FRAMES = 48;
export const MAX_VALUE_STACK_BYTES = 8192;
/** d_m3MaxFunctionStackHeight. A function has twice as many slots. */
const MAX_STACK_HEIGHT = 128;
/** The fewest operations that fill a code page, whose end is one more: a jump to the next. */
const OPERATIONS_PER_PAGE = 28;
const SLOT_BYTES = 4;

/** wasm3 reserves a slot for each byte that looks like a constant's opcode; two for a wide one. */
function constantSlots({ body }: Func): number {
  const slots = body.reduce(
    (sum, byte) => sum + (byte < 0x41 || byte > 0x44 ? 0 : 2 - (byte % 2)),
    0,
  );
  return Math.min(slots + 1, CONSTANT_SLOTS);
}

/** Arguments and results take two slots each, whatever their type. */
function passedSlots({ params, results }: Func): number {
  return 2 * (params.length + results.length);
}

function needsOf(func: Func, walk: Walk, refuse: (predicate: string) => never): Needs {
  const locals = func.locals.reduce((sum, type) => sum + (type === I64 ? 3 : 1), 0);
  const slots = passedSlots(func) + locals + constantSlots(func) + 2 * walk.tallest + 4;
  const height = func.params.length + func.locals.length + walk.tallest;
  const kept = 2 + func.code.filter(({ op }) => op === Op.Loop).length + walk.calleeKept;
  if (walk.nesting > MAX_NESTING) {
    refuse(
      `nests ${walk.nesting} blocks once optimised, and the limit is ${MAX_NESTING}. Each case of a switch and each else-if is one: use a table of data.`,
    );
  }
  if (height >= MAX_STACK_HEIGHT || slots >= 2 * MAX_STACK_HEIGHT) {
    refuse(
      "holds more values at once than the device has room for. Keep some in top-level variables.",
    );
  }
  if (kept > MAX_KEPT_FRAMES || (slots + walk.calleeSlots) * SLOT_BYTES > MAX_VALUE_STACK_BYTES) {
    refuse(
      `has more loops and nested calls than the device's stack holds. A loop counts 1, a call 2, and the limit is ${MAX_KEPT_FRAMES}.`,
    );
  }
  return { depth: walk.deepest, slots: slots + walk.calleeSlots, kept };
}

export function measureStacks(
  module: Module,
  refuse: (func: Func, predicate: string) => never,
): { nativeDepth: number; valueStackBytes: number } {
  const known: Needs[] = [];
  let operations = 0;
  for (const func of calleesFirst(module)) {
    const walk = func.imported ? undefined : new Walk(module, func, known);
    known[func.index] = walk
      ? needsOf(func, walk, (predicate) => refuse(func, predicate))
      : { depth: 1, slots: passedSlots(func), kept: 2 };
    operations += (walk?.operations ?? 0) + 1;
  }
  const most = (field: keyof Needs): number =>
    Math.max(...module.exports.map(({ index }) => known[index][field]));
  return {
    nativeDepth: most("depth") + Math.ceil(operations / OPERATIONS_PER_PAGE),
    valueStackBytes: Math.ceil((most("slots") * SLOT_BYTES) / 8) * 8,
  };
}
