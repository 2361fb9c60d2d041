/** Turns a spec that defines its own policy into a policy's source, by leaving the tests out. */
import { posix } from "node:path";
import {
  type Function as CompiledFunction,
  type FunctionDeclaration,
  IdentifierExpression,
  type ImportStatement,
  type Node,
  NodeKind,
  type Program,
  type Source,
  type VariableStatement,
} from "assemblyscript";
import { nodesIn } from "../build/ast.js";
import { ENTRY_POINTS } from "../build/entries.js";
import { namesDeclaredBy, sourceAt } from "../build/nodes.js";
import { isOwn, SDK, type Sources } from "../build/sources.js";
import { hasSuppliedEntryPoint } from "../build/supplied.js";
import { callsAsPect } from "./test-code.js";

/** These make no code unless something uses them. Any other top-level statement runs. */
// prettier-ignore
const DECLARATIONS = [NodeKind.Import, NodeKind.Export, NodeKind.FunctionDeclaration, NodeKind.ClassDeclaration, NodeKind.EnumDeclaration, NodeKind.InterfaceDeclaration, NodeKind.NamespaceDeclaration, NodeKind.TypeDeclaration];

function namesUsedBy(root: Node): string[] {
  return nodesIn(root).flatMap((node) => (node instanceof IdentifierExpression ? node.text : []));
}

function namesImportedBy({ declarations, namespaceName }: ImportStatement): string[] {
  return declarations?.map(({ name }) => name.text) ?? (namespaceName ? [namespaceName.text] : []);
}

/** Such as `const f = () => ...`, which runs nothing. */
function namesFunctions(statement: Node): boolean {
  const { declarations } = statement as Partial<VariableStatement>;
  return declarations?.every(({ initializer }) => initializer?.kind === NodeKind.Function) ?? false;
}

/**
 * The top-level statements that run, and that the policy does not need. An import of another policy
 * is one, because that policy's statechart would run too.
 */
function testStatements(
  statements: Node[],
  entries: Node[],
  isOfPolicy: (statement: ImportStatement) => boolean,
): Node[] {
  const isImport = (node: Node): node is ImportStatement => node.kind === NodeKind.Import;
  const declaring = (name: string): Node[] =>
    statements.filter((each) => !isImport(each) && namesDeclaredBy(each).includes(name));
  const withDependencies = (roots: Node[]): Node[] => {
    const found = new Set(roots);
    for (const node of found)
      for (const next of namesUsedBy(node).flatMap(declaring)) found.add(next);
    return [...found];
  };
  const sdkNames = statements
    .filter((each) => isImport(each) && each.path.value.includes(SDK))
    .flatMap(namesUsedBy);
  // A variable that the policy never reads may still declare one of its states or settings.
  const mayDeclare = (statement: Node): boolean => {
    if (namesFunctions(statement)) return false;
    const parts = withDependencies([statement]);
    const usesSdk = parts.flatMap(namesUsedBy).some((name) => sdkNames.includes(name));
    return (usesSdk || statement.kind !== NodeKind.Variable) && !parts.some(callsAsPect);
  };
  const running = statements.filter(({ kind }) => !DECLARATIONS.includes(kind));
  const needed = withDependencies([...entries, ...running.filter(mayDeclare)]);
  const neededNames = needed.flatMap(namesUsedBy);
  const unusedPolicies = statements
    .filter(isImport)
    .filter(
      (each) =>
        isOfPolicy(each) && !namesImportedBy(each).some((name) => neededNames.includes(name)),
    );
  return [...running.filter((statement) => !needed.includes(statement)), ...unusedPolicies];
}

/** Exports a function under `name`. An arrow or a method is copied into a plain function. */
function exportAs(name: string, declaration: FunctionDeclaration): string {
  const { signature, body, range } = declaration;
  if (range.source.statements.includes(declaration))
    return `export { ${declaration.name.text} as ${name} };`;
  const parameters = signature.parameters.map((parameter) => parameter.range.toString());
  const copy = `__copied_${name}`;
  return `function ${copy}(${parameters.join()}): void { ${body?.range.toString()} } export { ${copy} as ${name} };`;
}

/** How `from` would name `source` in an import. */
function importPath(from: Source, { isLibrary, internalPath }: Source): string {
  if (isLibrary) return internalPath.slice("~lib/".length);
  return `./${posix.relative(posix.dirname(from.internalPath), internalPath)}`;
}

/**
 * Returns the new texts by the compiler's names of the files. Every line keeps its number. With no
 * `entries`, the policy has those that the spec exports, or else empty ones.
 */
export function extractPolicy(
  program: Program,
  spec: Sources,
  entries: CompiledFunction[],
  keepsImports: boolean,
): Map<string, string> {
  const policies = program.sources.filter(hasSuppliedEntryPoint);
  const texts = new Map(policies.map(({ normalizedPath, text }) => [normalizedPath, text]));
  const edit = (source: Source, change: (text: string) => string): void =>
    void texts.set(source.normalizedPath, change(texts.get(source.normalizedPath) ?? source.text));
  const own = program.sources.filter(({ normalizedPath }) => isOwn(normalizedPath));
  const declarations = entries.map(({ declaration }) => declaration as FunctionDeclaration);

  const statements = own.flatMap((source) => source.statements);
  const isOfPolicy = ({ internalPath, declarations: names }: ImportStatement): boolean => {
    const hasOnlyEntries = names?.every(({ foreignName }) =>
      ENTRY_POINTS.some((name) => name === foreignName.text),
    );
    return (
      (!keepsImports || hasOnlyEntries === true) && sourceAt(policies, internalPath) !== undefined
    );
  };
  for (const { range } of testStatements(statements, declarations, isOfPolicy)) {
    const blank = range.toString().replace(/[^\n]/g, " ");
    edit(range.source, (text) => text.slice(0, range.start) + blank + text.slice(range.end));
  }

  const [main] = own.filter(({ normalizedPath }) => spec.shown(normalizedPath) === spec.entry);
  ENTRY_POINTS.forEach((name, i) => {
    if (entries.length === 0) {
      if (program.filesByName.get(main.internalPath)?.lookupExport(name)) return;
      return edit(
        main,
        (text) => `${text}\nfunction __${name}(): void {} export { __${name} as ${name} };`,
      );
    }
    if (program.filesByName.get(main.internalPath)?.lookupExport(name) === entries[i].prototype)
      return;
    const { source } = declarations[i].range;
    const path = importPath(main, source);
    const alias = source === main ? name : `__${name}`;
    edit(source, (text) => `${text}\n${exportAs(alias, declarations[i])}`);
    if (source !== main)
      edit(main, (text) => `${text}\nexport { ${alias} as ${name} } from "${path}";`);
  });
  return texts;
}
