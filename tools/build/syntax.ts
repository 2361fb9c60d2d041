/**
 * Finds what a policy may not use in its source text. The gate would find most of it too, but not
 * in code that fails to compile because of it, such as `seconds(1.5)`.
 */
import {
  CommonFlags,
  LiteralKind,
  type NamedTypeNode,
  type Node,
  NodeKind,
  type Source,
  type TemplateLiteralExpression,
  type VariableDeclaration,
} from "assemblyscript";
import { ADVICE } from "./advice.js";
import { childrenOf, nodesIn } from "./ast.js";

const MATH = ["Math", "Mathf"];
const FLOAT_TYPES = ["f32", "f64", "number"];

export interface Offence {
  source: Source;
  line: number;
  reason: string;
}

function adviceFor(node: Node): string | undefined {
  if (node.kind === NodeKind.New) return ADVICE.new;
  if (node.kind === NodeKind.Throw) return ADVICE.throw;
  if (node.kind === NodeKind.PropertyAccess) {
    return MATH.includes(childrenOf(node)[0].range.toString()) ? ADVICE.math : undefined;
  }
  if (node.kind === NodeKind.VariableDeclaration) {
    const { name, initializer, flags } = node as VariableDeclaration;
    const isVersion = name.text === "version" && (flags & CommonFlags.Export) !== 0;
    return isVersion && initializer?.isLiteralKind(LiteralKind.String) ? ADVICE.version : undefined;
  }
  if (node.isLiteralKind(LiteralKind.Float)) return ADVICE.float;
  if (node.isLiteralKind(LiteralKind.Template)) {
    return (node as TemplateLiteralExpression).expressions.length > 0 ? ADVICE.string : undefined;
  }
  if (node.kind === NodeKind.NamedType) {
    return FLOAT_TYPES.includes((node as NamedTypeNode).name.identifier.text)
      ? ADVICE.float
      : undefined;
  }
  return isJoinedText(node) ? ADVICE.string : undefined;
}

function isJoinedText(node: Node): boolean {
  return (
    node.kind === NodeKind.Binary &&
    childrenOf(node).some((child) => child.isLiteralKind(LiteralKind.String))
  );
}

/** The first in the file. */
export function findOffence(source: Source): Offence | undefined {
  let first: { at: number; advice: string } | undefined;
  for (const node of nodesIn(source)) {
    const advice = adviceFor(node);
    const at = node.range.start;
    if (advice && (!first || at < first.at)) first = { at, advice };
  }
  return first && { source, line: source.lineAt(first.at), reason: `this ${first.advice}` };
}
