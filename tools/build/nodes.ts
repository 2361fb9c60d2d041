/** Reads source files before the compiler has initialised their program. */
import {
  type DeclarationStatement,
  type Node,
  Parser,
  type Source,
  type VariableStatement,
} from "assemblyscript";
import { childrenOf } from "./ast.js";

/** `name` is the compiler's name for the file. A text with a syntax error gives nothing. */
export function parse(text: string, name: string): Source | undefined {
  const parser = new Parser();
  parser.parseFile(text, name, false);
  return parser.diagnostics.length === 0 ? parser.sources[0] : undefined;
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

/** The file that an import or an export names. */
export function sourceAt(sources: Source[], internalPath: string | null): Source | undefined {
  const at = (path: string | null): Source | undefined =>
    sources.find((source) => source.internalPath === path);
  return at(internalPath) ?? at(`${internalPath}/index`);
}
