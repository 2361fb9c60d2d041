/** A module on its way through the build, and how to tell its author what is wrong with it. */
import { InputError, type Place, quote } from "../errors.js";
import type { Trail } from "./wasm/calls.js";
import { type Module, readModule, UnsupportedModule } from "./wasm/module.js";

/** The line of the author's own source that an instruction came from, searching back to `floor`. */
export type Locator = (offset: number, floor: number) => Place | undefined;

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

  refuse(reason: string): never {
    throw new InputError(reason, { file: this.file });
  }

  /** `predicate` reads like "uses floating point. Use integers." and gets its subject here. */
  refuseAt(trail: Trail, predicate: string): never {
    const places = trail.map(({ func, offset }) =>
      this.locator?.(offset, func.code[0]?.offset ?? offset),
    );
    const place = places.findLast(Boolean);
    if (place) throw new InputError(`this ${predicate}`, place);
    const culprit = trail.at(-1);
    this.refuse(`${culprit ? `function ${quote(culprit.func.name)}` : "the module"} ${predicate}`);
  }
}

export const ONLY_MVP =
  "The device runs WebAssembly 1.0 with sign extension and no floats: compile for that (-mcpu=mvp).";
