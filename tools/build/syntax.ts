/**
 * Finds what a policy may not use in its source text. The gate would find most of it too, but not
 * in code that fails to compile because of it, such as `seconds(1.5)`.
 */
import {
  LiteralKind,
  type NamedTypeNode,
  Node,
  NodeKind,
  type Source,
  type TemplateLiteralExpression,
} from "assemblyscript";
import { ADVICE } from "./advice.js";

const FLOAT_TYPES = ["f32", "f64", "number"];

export interface Offence {
  line: number;
  reason: string;
}

function adviceFor(node: Node): string | undefined {
  if (node.kind === NodeKind.New) return ADVICE.new;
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

function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((value): value is Node => value instanceof Node);
}

/** The first in the file. */
export function findOffence(source: Source): Offence | undefined {
  let first: { at: number; advice: string } | undefined;
  const nodes = new Set<Node>([source]);
  for (const node of nodes) {
    const advice = adviceFor(node);
    const at = node.range.start;
    if (advice && (!first || at < first.at)) first = { at, advice };
    for (const child of childrenOf(node)) nodes.add(child);
  }
  return first && { line: source.lineAt(first.at), reason: `this ${first.advice}` };
}
