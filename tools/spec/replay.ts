/**
 * The built policy has no messages, lines or counters. So each call that the shim makes to it is
 * played again on the unoptimised module, with the host's same answers.
 */
import { IMPORT_MODULE, IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { locator, runCompiler } from "../build/compile.js";
import { framesOf } from "../build/frames.js";
import type { Sources } from "../build/sources.js";
import { type Locator, Unit } from "../build/unit.js";
import type { Place } from "../errors.js";
import type { Coverage } from "./coverage.js";
import { readString } from "./module.js";
import { NativePolicy } from "./native.js";

// prettier-ignore
const FLAGS = ["--debug", "--sourceMap", "--runtime", "stub", "--disable", "bulk-memory", "--exportTable", "--exportStart", "_start"];

/** The most code that lies between an `assert`'s condition and its call of `abort`. */
const ABORT_CALL_BYTES = 20;

/** One call of the policy to the host. */
export interface Answer {
  name: string;
  result: number | bigint;
  /** What `radio_read` copied. */
  frame?: Buffer;
}

export interface Trap {
  /** That of an `assert`. */
  message?: string;
  place?: Place;
}

/** Thrown through the policy's code, where the shim stopped the real one. */
const STOP = Symbol("stop");

/** Whether a fault's reason is wasm3's own. */
export function isTrap(reason: string): boolean {
  return reason.startsWith("[trap]");
}

export class Replay {
  private readonly policy: NativePolicy;
  private answers: Answer[] = [];
  private isCutShort = false;

  private constructor(
    unit: Unit,
    private readonly locate: Locator,
    private readonly coverage?: Coverage,
  ) {
    const abort = (message: number): never => {
      throw new Error(readString(this.policy.memory, message) || "an assertion failed");
    };
    const host = IMPORTS.map(({ name }) => [name, (to: number) => this.answer(name, to)]);
    const imports = {
      [IMPORT_MODULE]: Object.fromEntries(host),
      env: { abort },
      ...coverage?.imports,
    };
    this.policy = new NativePolicy(unit, imports, (index) => {
      const point = points?.get(index);
      if (point) point.isReached = true;
    });
    const points = coverage?.transitions(this.policy.transitions);
  }

  static async compile(sources: Sources, coverage?: Coverage): Promise<Replay> {
    const { binary, sourceMap = "" } = await runCompiler(sources, FLAGS, []);
    const locate = locator(sources, sourceMap);
    return new Replay(new Unit(binary, sources.entry, locate), locate, coverage);
  }

  /** `failure` is wasm3's or the shim's reason, if the call did not return. */
  call(isStart: boolean, argument: number, answers: Answer[], failure = ""): Trap | undefined {
    // The unoptimised module has no fuel to run out of.
    if (answers.at(-1)?.name === OUT_OF_FUEL.name) return undefined;
    const hasTrapped = isTrap(failure);
    [this.answers, this.isCutShort] = [answers.toReversed(), failure !== "" && !hasTrapped];
    try {
      this.policy[isStart ? "start" : "onEvent"](argument);
      if (this.answers.length === 0) return undefined;
    } catch (error) {
      if (this.answers.length === 0 && error !== STOP && hasTrapped)
        return this.trapOf(error as Error);
      if (this.answers.length === 0 && failure) return undefined;
    }
    if (!this.coverage) return undefined;
    throw new Error(
      "coverage cannot be counted: the policy does something else when it is not optimised",
    );
  }

  private answer(name: string, address: number): number | bigint {
    if (this.answers.at(-1)?.name !== name) throw STOP;
    const { result, frame } = this.answers.pop()!;
    if (this.isCutShort && this.answers.length === 0) throw STOP;
    frame?.copy(this.policy.memory, address);
    return result;
  }

  private placeOf(offsets: number[]): Place | undefined {
    return offsets.map((offset) => this.locate(offset)).find(Boolean);
  }

  private trapOf(error: Error): Trap {
    const offsets = framesOf(error).map(({ offset }) => offset);
    if (error instanceof WebAssembly.RuntimeError) return { place: this.placeOf(offsets) };
    // An `assert` has no line of its own. Its condition has one, and comes just before it.
    const before = Array.from({ length: ABORT_CALL_BYTES }, (_, back) => offsets[0] - back);
    return { message: error.message, place: this.placeOf([...before, ...offsets]) };
  }
}
