/**
 * A statechart needs no `start` or `onEvent`, but a spec may import them to name its policy, and a
 * policy may import a shipped one's to extend it. The imported file is then given empty ones.
 */
import {
  CommonFlags,
  type DeclarationStatement,
  ExportStatement,
  ImportStatement,
  type Node,
  type Parser,
  PropertyAccessExpression,
  type Source,
} from "assemblyscript";
import { nodesIn } from "./ast.js";
import { ENTRY_POINTS } from "./entries.js";
import { SDK } from "./sources.js";
import { namesDeclaredBy, parse, sourceAt } from "./nodes.js";

/** An entry point may leave its parameter out, so a call may too. */
const EMPTY = {
  start: "function __start(_: i32 = 0): void {} export { __start as start };",
  onEvent: `import { Event as __Event } from "${SDK}/event"; function __onEvent(_: __Event = changetype<__Event>(0)): void {} export { __onEvent as onEvent };`,
};

export function hasSuppliedEntryPoint({ text }: Source): boolean {
  return Object.values(EMPTY).some((code) => text.includes(code));
}

/** The names that a statement takes from another file. */
function namesTakenBy(statement: Node): string[] {
  if (statement instanceof ExportStatement)
    return statement.members?.map(({ localName }) => localName.text) ?? [];
  if (!(statement instanceof ImportStatement)) return [];
  const { declarations, namespaceName, range } = statement;
  if (declarations) return declarations.map(({ foreignName }) => foreignName.text);
  return nodesIn(range.source)
    .filter((node) => node instanceof PropertyAccessExpression)
    .filter(({ expression }) => expression.range.toString() === namespaceName?.text)
    .map(({ property }) => property.text);
}

function exportsOf(file: Source, sources: Source[]): string[] {
  const [files, names]: [Set<Source>, string[]] = [new Set([file]), []];
  for (const { statements } of files) {
    for (const statement of statements) {
      if (statement instanceof ExportStatement) {
        names.push(...(statement.members?.map(({ exportedName }) => exportedName.text) ?? []));
        if (!statement.members) files.add(sourceAt(sources, statement.internalPath) ?? file);
      } else if ((statement as DeclarationStatement).flags & CommonFlags.Export) {
        names.push(...namesDeclaredBy(statement));
      }
    }
  }
  return names;
}

function isShipped({ internalPath }: Source): boolean {
  return internalPath.startsWith(`~lib/${SDK}/policies/`);
}

/**
 * For a transform's `afterParse`. It parses a file again, so it goes before any that edits one. Only
 * a spec may do this to the author's own files: in a policy, it would hide a mistake.
 */
export function supplyEntryPoints({ sources }: Parser, isSpec = false): void {
  const mayBePolicy = (source: Source): boolean =>
    isShipped(source) || (isSpec && !source.isLibrary);
  const paths = sources
    .filter(({ isLibrary }) => !isLibrary)
    .flatMap(({ statements }) => statements)
    .filter((statement) => ENTRY_POINTS.some((name) => namesTakenBy(statement).includes(name)))
    .map((statement) => (statement as ImportStatement | ExportStatement).internalPath);
  for (const path of paths) {
    const file = sourceAt(sources, path);
    if (!file || !mayBePolicy(file)) continue;
    const exported = exportsOf(file, sources);
    const added = ENTRY_POINTS.filter((name) => !exported.includes(name)).map(
      (name) => EMPTY[name],
    );
    if (added.length === 0) continue;
    const text = [file.text, ...added].join("\n");
    sources[sources.indexOf(file)] = parse(text, file.normalizedPath) ?? file;
  }
}
