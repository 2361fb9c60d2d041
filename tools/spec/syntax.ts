/** Helpers for AssemblyScript's syntax tree. */
import {
  type CallExpression,
  type DeclarationStatement,
  Node,
  NodeKind,
  Parser,
  type Source,
  type VariableStatement,
} from "assemblyscript";

const AS_PECT_CALL =
  /^(x?(describe|it|test|throws|itThrows)|todo|expect|(before|after)(Each|All))$/;

/** `name` is the compiler's name for the file. A text with a syntax error gives nothing. */
export function parse(text: string, name: string): Source | undefined {
  const parser = new Parser();
  parser.parseFile(text, name, false);
  return parser.diagnostics.length === 0 ? parser.sources[0] : undefined;
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((child) => child instanceof Node);
}

export function nodesIn(root: Node): Node[] {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return [...nodes];
}

export function namesDeclaredBy(statement: Node): string[] {
  const declarations = (statement as VariableStatement).declarations ?? [statement];
  return declarations.flatMap((each: DeclarationStatement) => each.name?.text ?? []);
}

export function callsAsPect(root: Node): boolean {
  return nodesIn(root).some(
    (node) =>
      node.kind === NodeKind.Call &&
      AS_PECT_CALL.test((node as CallExpression).expression.range.toString()),
  );
}

/** The file that an import or an export names. */
export function sourceAt(sources: Source[], internalPath: string | null): Source | undefined {
  const at = (path: string | null): Source | undefined =>
    sources.find((source) => source.internalPath === path);
  return at(internalPath) ?? at(`${internalPath}/index`);
}

/** A node's own range can leave out a part of it: that of `a.b()` starts at `b`. */
export function spanOf(node: Node): { start: number; end: number } {
  const ranges = nodesIn(node).map(({ range }) => range);
  return {
    start: ranges.reduce((least, { start }) => Math.min(least, start), Infinity),
    end: ranges.reduce((most, { end }) => Math.max(most, end), 0),
  };
}
