/**
 * Keeps what only the declarations read out of the policy's memory: the names that are given to
 * the SDK, and the objects that stand for functions. They would be two thirds of a statechart's
 * memory. The compiler has no option for this, so three of its methods are wrapped.
 */
import { Compiler, type Expression, type FunctionDeclaration } from "assemblyscript";
import { LiteralKind, type Program } from "assemblyscript";
import { SDK } from "./sources.js";
import { BUILD_ONLY_ADDRESS } from "./unit.js";

const PAGE_BYTES = 65_536;
/** An SDK function with a parameter of one of these names hands it to a declaration, and drops it. */
const NAME_PARAMETERS = ["name", "word"];
const SDK_FILE = new RegExp(`^~lib/${SDK}/[\\w-]+\\.ts$`);
/** More than a function's object or a valid name takes. */
const MAX_OBJECT_BYTES = 256;

interface Placement {
  /** Where the next object goes. */
  offset: Compiler["memoryOffset"];
  strings: Compiler["stringSegments"];
  names: Set<Expression>;
}

const placements = new WeakMap<Program, Placement>();

function placeHigh<T>(compiler: Compiler, place: () => T): T {
  const high = placements.get(compiler.program);
  if (!high || i64_low(high.offset) > PAGE_BYTES - MAX_OBJECT_BYTES) return place();
  const { memoryOffset, stringSegments } = compiler;
  [compiler.memoryOffset, compiler.stringSegments] = [high.offset, high.strings];
  const result = place();
  high.offset = compiler.memoryOffset;
  Object.assign(compiler, { memoryOffset, stringSegments });
  return result;
}

interface Methods {
  compileCallDirect: Compiler["compileCallDirect"];
  compileStringLiteral(this: Compiler, literal: Expression, ...rest: unknown[]): number;
  ensureRuntimeFunction: Compiler["ensureRuntimeFunction"];
}

const methods = Compiler.prototype as unknown as Methods;
const { compileCallDirect, compileStringLiteral, ensureRuntimeFunction } = methods;

methods.compileCallDirect = function (this: Compiler, callee, given, ...rest) {
  const { signature, range } = callee.prototype.declaration as FunctionDeclaration;
  if (SDK_FILE.test(range.source.normalizedPath)) {
    given.forEach((argument, i) => {
      const isName = NAME_PARAMETERS.includes(signature.parameters[i]?.name.text);
      const isShort = 2 * (argument.range.end - argument.range.start) < MAX_OBJECT_BYTES / 2;
      if (isName && isShort && argument.isLiteralKind(LiteralKind.String))
        placements.get(this.program)?.names.add(argument);
    });
  }
  return compileCallDirect.call(this, callee, given, ...rest);
};

methods.compileStringLiteral = function (literal, ...rest) {
  const compile = (): number => compileStringLiteral.call(this, literal, ...rest);
  return placements.get(this.program)?.names.has(literal) ? placeHigh(this, compile) : compile();
};

methods.ensureRuntimeFunction = function (this: Compiler, func) {
  return placeHigh(this, () => ensureRuntimeFunction.call(this, func));
};

/** A transform. Other programs are compiled as they always are. */
export const separateBuildOnlyData = {
  afterInitialize(program: Program): void {
    const offset = i64_new(BUILD_ONLY_ADDRESS);
    placements.set(program, { offset, strings: new Map(), names: new Set() });
  },
};
