/** Reads source files before the compiler has initialised their program. */
import {
  type DeclarationStatement,
  type Node,
  Parser,
  type Source,
  type VariableStatement,
} from "assemblyscript";

/** `name` is the compiler's name for the file. A text with a syntax error gives nothing. */
export function parse(text: string, name: string): Source | undefined {
  const parser = new Parser();
  parser.parseFile(text, name, false);
  return parser.diagnostics.length === 0 ? parser.sources[0] : undefined;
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
