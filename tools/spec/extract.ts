/** Turns a spec that defines its own policy into a policy's source, by leaving the tests out. */
import {
  type CallExpression,
  type DeclarationStatement,
  type Function as CompiledFunction,
  type FunctionDeclaration,
  IdentifierExpression,
  type ImportStatement,
  Node,
  NodeKind,
  type Program,
  type Source,
  type VariableStatement,
} from "assemblyscript";
import { ENTRY_POINTS } from "../build/entries.js";
import { SDK, type Sources } from "../build/sources.js";

const AS_PECT_CALL =
  /^(x?(describe|it|test|throws|itThrows)|todo|expect|(before|after)(Each|All))$/;

/** These make no code unless something uses them. Any other top-level statement runs. */
// prettier-ignore
const DECLARATIONS = [NodeKind.Import, NodeKind.Export, NodeKind.FunctionDeclaration, NodeKind.ClassDeclaration, NodeKind.EnumDeclaration, NodeKind.InterfaceDeclaration, NodeKind.NamespaceDeclaration, NodeKind.TypeDeclaration];

function nodesIn(root: Node): Node[] {
  const nodes = new Set([root]);
  for (const node of nodes) {
    for (const child of Object.values(node).flat()) if (child instanceof Node) nodes.add(child);
  }
  return [...nodes];
}

function namesUsedBy(root: Node): string[] {
  return nodesIn(root).flatMap((node) => (node instanceof IdentifierExpression ? node.text : []));
}

function namesDeclaredBy(statement: Node): string[] {
  const declarations = (statement as VariableStatement).declarations ?? [statement];
  return declarations.flatMap((each: DeclarationStatement) => each.name?.text ?? []);
}

function callsAsPect(statement: Node): boolean {
  return nodesIn(statement).some(
    (node) =>
      node.kind === NodeKind.Call &&
      AS_PECT_CALL.test((node as CallExpression).expression.range.toString()),
  );
}

/** The top-level statements that run, and that the policy does not need. */
function testStatements(statements: Node[], entries: Node[]): Node[] {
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
    const parts = withDependencies([statement]);
    const usesSdk = parts.flatMap(namesUsedBy).some((name) => sdkNames.includes(name));
    return (usesSdk || statement.kind !== NodeKind.Variable) && !parts.some(callsAsPect);
  };
  const running = statements.filter(({ kind }) => !DECLARATIONS.includes(kind));
  const needed = withDependencies([...entries, ...running.filter(mayDeclare)]);
  return running.filter((statement) => !needed.includes(statement));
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

/** Returns the new texts by the compiler's names of the files. Every line keeps its number. */
export function extractPolicy(
  program: Program,
  spec: Sources,
  entries: CompiledFunction[],
): Map<string, string> {
  const texts = new Map<string, string>();
  const edit = (source: Source, change: (text: string) => string): void =>
    void texts.set(source.normalizedPath, change(texts.get(source.normalizedPath) ?? source.text));
  const own = program.sources.filter(({ normalizedPath }) => spec.isOwn(normalizedPath));
  const declarations = entries.map(({ declaration }) => declaration as FunctionDeclaration);

  const statements = own.flatMap((source) => source.statements);
  for (const { range } of testStatements(statements, declarations)) {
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
    const path = source.internalPath.replace(/^(~lib\/)?/, (library) => (library ? "" : "./"));
    const alias = source === main ? name : `__${name}`;
    edit(source, (text) => `${text}\n${exportAs(alias, declarations[i])}`);
    if (source !== main)
      edit(main, (text) => `${text}\nexport { ${alias} as ${name} } from "${path}";`);
  });
  return texts;
}
