/** A module on its way through the build, and how to tell its author what is wrong with it. */
import { InputError, type Place, quote } from "../errors.js";
import type { Site, Trail } from "./wasm/calls.js";
import { type Instruction, Op } from "./wasm/instructions.js";
import { type Func, type Module, readModule, UnsupportedModule } from "./wasm/module.js";

/** The line of the author's own source that an instruction came from, if it did. */
export type Locator = (offset: number) => Place | undefined;

/** From here up, an AssemblyScript module has only data that its declarations read. */
export const BUILD_ONLY_ADDRESS = 48 * 1024;

/** Where the blocks that hold an instruction and yield a value begin, the innermost first. */
function expressionsAround({ code }: Func, offset: number): number[] {
  const open: Instruction[] = [];
  for (const instruction of code.filter((one) => one.offset < offset)) {
    if ([Op.Block, Op.Loop, Op.If].includes(instruction.op)) open.unshift(instruction);
    else if (instruction.op === Op.End) open.shift();
  }
  return open.filter(({ args }) => args[0] > 0).map((block) => block.offset);
}

export class Unit {
  readonly module: Module;

  /** Only a module compiled here from AssemblyScript has a `locator`. */
  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
    private readonly locator?: Locator,
  ) {
    try {
      new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
    } catch (error) {
      const cause = (error as Error).message.replace(/^WebAssembly\.Module\(\): /, "");
      this.refuse(
        `this is not valid WebAssembly: ${JSON.stringify(cause).slice(1, -1).replaceAll('\\"', '"')}.`,
      );
    }
    try {
      this.module = readModule(bytes);
    } catch (error) {
      if (!(error instanceof UnsupportedModule)) throw error;
      this.refuse(`the module ${error.message}. ${ONLY_MVP}`);
    }
  }

  get isAssemblyScript(): boolean {
    return this.locator !== undefined;
  }

  /** The first address that is never the running policy's. */
  get memoryEnd(): number {
    return this.isAssemblyScript ? BUILD_ONLY_ADDRESS : Infinity;
  }

  /** The first address past the running policy's data. */
  get dataEnd(): number {
    const own = this.module.data.filter(({ address }) => address < this.memoryEnd);
    return own.reduce((most, { end }) => Math.max(most, end), 0);
  }

  refuse(reason: string): never {
    throw new InputError(reason, { file: this.file });
  }

  /** `predicate` reads like "uses floating point. Use integers." and gets its subject here. */
  refuseAt(trail: Trail, predicate: string): never {
    const place = this.placeOf(trail);
    if (place) throw new InputError(`this ${predicate}`, place);
    const culprit = trail.at(-1);
    this.refuse(`${culprit ? `function ${quote(culprit.func.name)}` : "the module"} ${predicate}`);
  }

  /** The author's line that is nearest to the end of a trail. */
  placeOf(trail: Trail): Place | undefined {
    return trail.map((site) => this.lineOf(site)).findLast(Boolean);
  }

  /**
   * What the compiler adds or inlines has no line of the author's. The expression that it is a part
   * of has one: a block round it, or else what comes after it, as an operator follows its operands.
   */
  private lineOf({ func, offset }: Site): Place | undefined {
    const first = func.code[0]?.offset ?? offset;
    const offsets = Array.from(func.body, (_, i) => first + i);
    const earlier = offsets.filter((at) => at < offset).reverse();
    const later = offsets.filter((at) => at > offset);
    for (const at of [offset, ...expressionsAround(func, offset), ...later, ...earlier]) {
      const place = this.locator?.(at);
      if (place) return place;
    }
    return undefined;
  }
}

export const ONLY_MVP =
  "The device runs WebAssembly 1.0 with sign extension and no floats: compile for that (-mcpu=mvp).";
