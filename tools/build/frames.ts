/** Reads the engine's stack, to learn which instructions of a running module led to a call or a trap. */
import type { Trail } from "./wasm/calls.js";
import type { Module } from "./wasm/module.js";

/** Deep enough to reach the author's line from inside a part of the SDK. */
const MAX_FRAMES = 64;

export interface Frame {
  /** The function's index. */
  func: number;
  offset: number;
}

/** The innermost comes first. */
export function framesOf(error: Error): Frame[] {
  const found = (error.stack ?? "").matchAll(/wasm-function\[(\d+)\]:(0x[\da-f]+)/g);
  return [...found].map(([, func, offset]) => ({ func: Number(func), offset: Number(offset) }));
}

/** The calls in `module` that led to the error, the outermost first. */
export function trailOfError({ functions }: Module, error: Error): Trail {
  return framesOf(error)
    .map(({ func, offset }) => ({ func: functions[func], offset }))
    .reverse();
}

/** Errors that are made while `run` runs have enough of their stacks. */
export function withLongStacks<T>(run: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = MAX_FRAMES;
  try {
    return run();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
