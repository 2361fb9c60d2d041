/**
 * Counts the operations that wasm3 makes of a function. It follows wasm3's compiler (m3_compile.c)
 * and its operations (m3_exec.h), and wherever it is unsure it counts the larger case.
 *
 * Each operation ends by calling the next. Without tail calls, as on Xtensa, its frame therefore
 * stays until its function returns or its loop goes round, and the depth is the longest path.
 */
import { arity, type Instruction, Op } from "./wasm/instructions.js";
import type { Func, Module } from "./wasm/module.js";

/** d_m3MaxConstantTableSize. Constants that fit cost no operation. */
export const CONSTANT_SLOTS = 64;

const UNREACHED = -Infinity;

export interface Needs {
  /** Native frames, from its entry down. */
  depth: number;
  /** wasm3's 32-bit slots, its callees' included. */
  slots: number;
  /** Native frames that stay even with tail calls: two for a call, one for a loop. */
  kept: number;
}

/** Where wasm3 keeps a value on the operand stack. */
type Value = "register" | "slot" | "local";

interface Frame {
  op: number;
  results: number;
  height: number;
  /** The depth at which an `if` skips its first arm. */
  skipped: number;
  /** The greatest depth at which a branch arrives at its end. */
  arrival: number;
}

export class Walk {
  /** Every operation, on whichever path. */
  operations = 0;
  deepest = 0;
  tallest = 0;
  nesting = 0;
  calleeSlots = 0;
  calleeKept = 0;

  private depth = 0;
  private readonly stack: Value[] = [];
  private readonly frames: Frame[] = [];
  private readonly constantsFit: boolean;

  constructor(
    private readonly module: Module,
    private readonly func: Func,
    private readonly known: Needs[],
  ) {
    const distinct = (op: Op): number =>
      new Set(func.code.filter((i) => i.op === op).map((i) => i.constant)).size;
    this.constantsFit = distinct(Op.I32Const) + 2 * distinct(Op.I64Const) <= CONSTANT_SLOTS - 2;
    this.emit(1);
    this.open(Op.Block, func.results.length);
    for (const instruction of func.code) this.step(instruction);
    this.emit(1);
  }

  private emit(operations: number): void {
    this.operations += operations;
    this.depth += operations;
    this.deepest = Math.max(this.deepest, this.depth);
  }

  private push(value: Value): void {
    const results = this.frames.reduce((sum, frame) => sum + frame.results, 0);
    this.tallest = Math.max(this.tallest, this.stack.push(value) + results);
  }

  private pop(count: number): Value[] {
    return this.stack.splice(Math.max(this.stack.length - count, this.frames.at(-1)?.height ?? 0));
  }

  /** Copies such values to slots of their own. */
  private spill(kind: Value): void {
    this.emit(this.stack.filter((value) => value === kind).length);
    // A reference to a local outside the innermost loop or `if` stays one, so it is counted again.
    if (kind === "register")
      this.stack.forEach((value, i) => value === kind && (this.stack[i] = "slot"));
  }

  private open(op: number, results: number): void {
    const skipped = op === Op.If ? this.depth : UNREACHED;
    this.frames.push({ op, results, height: this.stack.length, skipped, arrival: UNREACHED });
    this.nesting = Math.max(this.nesting, this.frames.length - 1);
    this.tallest = Math.max(
      this.tallest,
      this.stack.length + this.frames.reduce((sum, f) => sum + f.results, 0),
    );
  }

  /** Notes a jump that takes `extra` operations, and the copy of its result, when it is taken. */
  private branch(label: number, extra: number): void {
    const target = this.frames[this.frames.length - 1 - label];
    const depth = this.depth + extra + target.results;
    this.operations += extra + target.results;
    this.deepest = Math.max(this.deepest, depth);
    if (target.op !== Op.Loop) target.arrival = Math.max(target.arrival, depth);
  }

  private leave(): void {
    this.pop(this.stack.length);
    this.depth = UNREACHED;
  }

  private close(op: Op.Else | Op.End): void {
    const frame = this.frames[this.frames.length - 1];
    // An `else` arm is compiled elsewhere, and ends with a jump back.
    this.emit(frame.results + (frame.op === Op.Else ? 1 : 0));
    const arrival = Math.max(frame.arrival, this.depth);
    this.leave();
    if (op === Op.Else) {
      this.depth = frame.skipped;
      Object.assign(frame, { op, skipped: UNREACHED, arrival });
      return;
    }
    // Branches out of a first arm may land before the jump back, so it is counted for them too.
    this.depth = Math.max(
      arrival + (frame.op === Op.Else && frame.arrival > UNREACHED ? 1 : 0),
      frame.skipped,
    );
    this.frames.pop();
    if (frame.results > 0) this.push("slot");
  }

  private call(callee: Func): void {
    const { depth, slots, kept } = this.known[callee.index];
    // A call to a function further down the module is patched, at one more frame, when first run.
    this.emit(callee.params.length + (callee.index > this.func.index ? 2 : 1));
    this.deepest = Math.max(this.deepest, this.depth + 1 + depth);
    this.calleeSlots = Math.max(this.calleeSlots, slots);
    this.calleeKept = Math.max(this.calleeKept, kept);
    this.pop(callee.params.length);
    if (callee.results.length > 0) this.push("slot");
  }

  private step({ op, args }: Instruction): void {
    switch (op) {
      case Op.Block:
      case Op.Loop:
      case Op.If:
        if (op === Op.If && this.stack.at(-1) === "local") this.emit(1);
        this.pop(op === Op.If ? 1 : 0);
        this.spill("register");
        this.spill("local");
        this.emit(op === Op.Block ? 0 : 1);
        return this.open(op, args[0]);
      case Op.Else:
      case Op.End:
        return this.close(op);
      case Op.BrIf: {
        const target = this.frames[this.frames.length - 1 - args[0]];
        const isInRegister = this.pop(1)[0] === "register";
        if (target.op === Op.Loop && !isInRegister) this.spill("register");
        this.emit(target.op === Op.Loop && !isInRegister ? 2 : 1);
        return this.branch(args[0], target.results > 0 || target === this.frames[0] ? 1 : 0);
      }
      case Op.BrTable:
        this.spill("register");
        this.emit(1);
        for (const label of args) this.branch(label, 1);
        return this.leave();
      case Op.Br:
      case Op.Return:
        this.branch(op === Op.Br ? args[0] : this.frames.length - 1, 1);
        return this.leave();
      case Op.Unreachable:
        this.emit(1);
        return this.leave();
      case Op.Call:
        return this.call(this.module.functions[args[0]]);
      case Op.LocalGet:
        return this.push("local");
      case Op.I32Const:
      case Op.I64Const:
      case Op.GlobalGet:
        this.emit(op === Op.I32Const && this.constantsFit ? 0 : 1);
        return this.push("slot");
      case Op.Nop:
      case Op.Drop:
        return void this.pop(op === Op.Drop ? 1 : 0);
      case Op.LocalTee:
      case Op.LocalSet:
      case Op.GlobalSet:
        this.pop(op === Op.LocalTee ? 0 : 1);
        return this.emit(1);
      default: {
        const [takes, gives] = arity(op);
        this.pop(takes);
        this.spill("register");
        this.emit(1);
        if (gives > 0) this.push("register");
      }
    }
  }
}
