/**
 * Works out a constant in a policy's source with no limit on its size. The compiler wraps the same
 * sum round at 32 bits, so its module no longer shows what the author meant.
 */
import {
  type AssertionExpression,
  type BinaryExpression,
  type BlockStatement,
  type CallExpression,
  CommonFlags,
  type FunctionDeclaration,
  LiteralKind,
  type Node,
  NodeKind,
  type ParenthesizedExpression,
  type ReturnStatement,
  Token,
  type TypeNode,
  type UnaryPrefixExpression,
  type VariableDeclaration,
} from "assemblyscript";
import { declaredName, type Names } from "./ast.js";
import { SDK } from "./sources.js";

const SDK_DURATIONS = `~lib/${SDK}/duration`;
const UNITS_MS = new Map([
  ["milliseconds", 1n],
  ["seconds", 1000n],
  ["minutes", 60_000n],
  ["hours", 3_600_000n],
]);

/** These bound the work, so that constants that refer to each other are simply not known. */
const MAX_STEPS = 500;
const MAX_BITS = 256;

const I32_TYPES = /^(i32|isize|Duration)$/;
/** The types that hold numbers that an i32 cannot. */
export const WIDE_TYPES = /^(u32|usize|i64|u64)$/;

export interface Constant {
  value: bigint;
  /** Whether the compiler works in i32 here. In a wider type, a large value may be meant. */
  isI32: boolean;
  /** Whether it is an i32 that was made from a duration. */
  isDuration: boolean;
}

export function fitsI32(value: bigint): boolean {
  return BigInt.asIntN(32, value) === value;
}

type Operator = (left: bigint, right: bigint) => bigint | undefined;

/** Wrapping round in the middle of these does no harm if the end result fits. */
const SUMS = new Map<Token, Operator>([
  [Token.Plus, (a, b) => a + b],
  [Token.Minus, (a, b) => a - b],
  [Token.Asterisk, (a, b) => a * b],
  [Token.LessThan_LessThan, (a, b) => (b >= 0n && b < 32n ? a << b : undefined)],
  [Token.Asterisk_Asterisk, (a, b) => (b >= 0n && b < 64n ? a ** b : undefined)],
]);

/** These are worked out only for operands that fit. Hashes use them on numbers that have wrapped. */
const OTHERS = new Map<Token, Operator>([
  [Token.Slash, (a, b) => (b === 0n ? undefined : a / b)],
  [Token.Percent, (a, b) => (b === 0n ? undefined : a % b)],
  [Token.GreaterThan_GreaterThan, (a, b) => (b >= 0n && b < 32n ? a >> b : undefined)],
]);

/** Whether the node adds to or multiplies its operands, or only puts brackets round one. */
export function isSum(node: Node): boolean {
  if (node.kind === NodeKind.Parenthesized) return true;
  return node.kind === NodeKind.Binary && SUMS.has((node as BinaryExpression).operator);
}

function typed(constant: Constant | undefined, type: TypeNode | null): Constant | undefined {
  const name = type?.range.toString() ?? "";
  if (!constant || name === "") return constant;
  if (WIDE_TYPES.test(name)) return { value: constant.value, isI32: false, isDuration: false };
  if (!I32_TYPES.test(name)) return undefined;
  return { ...constant, isI32: true, isDuration: constant.isDuration || name === "Duration" };
}

/** What a function returns, if it does nothing else but name constants. */
function resultOf({ body }: FunctionDeclaration): Node | undefined {
  const statements = body?.kind === NodeKind.Block ? (body as BlockStatement).statements : [];
  const first = statements.find(({ kind }) => kind !== NodeKind.Variable);
  return (first?.kind === NodeKind.Return && (first as ReturnStatement).value) || undefined;
}

/** The values of the parameters of the function that is being worked out. */
type Arguments = Map<Node, Constant | undefined>;

export class Constants {
  private steps = 0;

  /** With `followsCalls`, a call of a function that only returns a sum is a constant too. */
  constructor(
    private readonly names: Names,
    private readonly followsCalls: boolean,
  ) {}

  /** `isI32` says that the place where the node stands does not make a plain number a wider one. */
  of(node: Node, isI32: boolean): Constant | undefined {
    this.steps = 0;
    return this.evaluate(node, isI32, new Map());
  }

  private evaluate(node: Node, isI32: boolean, given: Arguments): Constant | undefined {
    if (++this.steps > MAX_STEPS) return undefined;
    if (node.isLiteralKind(LiteralKind.Integer)) {
      const value = BigInt(node.range.toString().replaceAll("_", ""));
      return { value, isI32: isI32 && fitsI32(value), isDuration: false };
    }
    switch (node.kind) {
      case NodeKind.Parenthesized:
        return this.evaluate((node as ParenthesizedExpression).expression, isI32, given);
      case NodeKind.Assertion: {
        const { expression, toType } = node as AssertionExpression;
        return this.declared(expression, toType, given);
      }
      case NodeKind.UnaryPrefix: {
        const { operator, operand } = node as UnaryPrefixExpression;
        const inner = this.evaluate(operand, isI32, given);
        if (operator === Token.Minus) return inner && { ...inner, value: -inner.value };
        return operator === Token.Plus ? inner : undefined;
      }
      case NodeKind.Binary:
        return this.binary(node as BinaryExpression, isI32, given);
      case NodeKind.Call:
        return this.call(node as CallExpression, given);
      default:
        return this.named(node, isI32, given);
    }
  }

  private declared(node: Node, type: TypeNode | null, given: Arguments): Constant | undefined {
    const isI32 = !WIDE_TYPES.test(type?.range.toString() ?? "");
    return typed(this.evaluate(node, isI32, given), type);
  }

  private named(name: Node, isI32: boolean, given: Arguments): Constant | undefined {
    const declaration = this.names.declarationOf(name) as VariableDeclaration | undefined;
    if (!declaration?.initializer || declaration.kind === NodeKind.Parameter)
      return declaration && given.get(declaration);
    const isConstant =
      declaration.kind === NodeKind.EnumValueDeclaration ||
      declaration.isAny(CommonFlags.Const | CommonFlags.Readonly);
    if (!isConstant) return undefined;
    const constant = this.declared(declaration.initializer, declaration.type, given);
    // A duration that overflows is refused where it is declared, and not where it is used.
    if (constant?.isDuration)
      return fitsI32(constant.value) || given.size > 0 ? constant : undefined;
    return constant && { ...constant, isI32: constant.isI32 && isI32 };
  }

  private binary(node: BinaryExpression, isI32: boolean, given: Arguments): Constant | undefined {
    const left = this.evaluate(node.left, isI32, given);
    const right = left && this.evaluate(node.right, left.isI32, given);
    if (!left || !right) return undefined;
    const areExact = [left, right].every((one) => !one.isI32 || fitsI32(one.value));
    const operator = SUMS.get(node.operator) ?? (areExact ? OTHERS.get(node.operator) : undefined);
    const value = operator?.(left.value, right.value);
    if (value === undefined || BigInt.asIntN(MAX_BITS, value) !== value) return undefined;
    const isRatio = node.operator === Token.Slash && right.isDuration;
    const areI32 = left.isI32 && right.isI32;
    const isDuration = areI32 && !isRatio && (left.isDuration || right.isDuration);
    return { value, isI32: areI32, isDuration };
  }

  private call({ expression, args }: CallExpression, given: Arguments): Constant | undefined {
    const callee = this.names.declarationOf(expression) as FunctionDeclaration | undefined;
    if (!callee?.signature) return undefined;
    const isSdk = callee.range.source.internalPath === SDK_DURATIONS;
    const unit = isSdk ? UNITS_MS.get(declaredName(callee) ?? "") : undefined;
    if (unit) {
      const count = args[0] && this.evaluate(args[0], true, given);
      return count && { value: count.value * unit, isI32: true, isDuration: true };
    }
    const result = this.followsCalls && this.names.parents.has(callee) && resultOf(callee);
    if (!result) return undefined;
    const { parameters, returnType } = callee.signature;
    const passed = parameters.map((parameter, i) => {
      const argument = args[i] ?? parameter.initializer;
      return [parameter, argument && this.declared(argument, parameter.type, given)] as const;
    });
    return this.declared(result, returnType, new Map(passed));
  }
}
