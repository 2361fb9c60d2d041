/** Moves about in the compiler's syntax tree, and finds what a name in it stands for. */
import {
  type DeclaredElement,
  type DeclarationStatement,
  type Element,
  type IdentifierExpression,
  Node,
  NodeKind,
  type Program,
  type PropertyAccessExpression,
  type Source,
} from "assemblyscript";

/** A name that is declared in one of these is seen by the rest of the node around it. */
const SEE_THROUGH = [NodeKind.Variable, NodeKind.FunctionType];
const DECLARATIONS = [
  NodeKind.VariableDeclaration,
  NodeKind.Parameter,
  NodeKind.FunctionDeclaration,
  NodeKind.EnumValueDeclaration,
];

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((value): value is Node => value instanceof Node);
}

/** The roots and every node under them, each with its parent. A parent comes before its children. */
function parentsIn(roots: Node[]): Map<Node, Node | undefined> {
  const parents = new Map<Node, Node | undefined>(roots.map((root) => [root, undefined]));
  for (const node of parents.keys()) {
    for (const child of childrenOf(node)) if (!parents.has(child)) parents.set(child, node);
  }
  return parents;
}

export function nodesIn(...roots: Node[]): Node[] {
  return [...parentsIn(roots).keys()];
}

/** The name that a node declares, if it declares one. */
export function declaredName(node: Node): string | undefined {
  return (node as Partial<DeclarationStatement>).name?.text;
}

export class Names {
  readonly parents: Map<Node, Node | undefined>;
  private readonly scopes = new Map<Node, Map<string | undefined, Node>>();

  /** The program must be initialised. Local names are known only in `sources`. */
  constructor(
    private readonly program: Program,
    sources: Source[],
  ) {
    this.parents = parentsIn(sources);
  }

  /** The nodes around this one, from the inside out. */
  around(node: Node): Node[] {
    const found = [];
    for (let at = this.parents.get(node); at; at = this.parents.get(at)) found.push(at);
    return found;
  }

  /** For a name such as `DAY` or `Limits.DAY`. A member of an object has no known declaration. */
  declarationOf(name: Node): Node | undefined {
    return this.local(name) ?? (this.element(name) as DeclaredElement | undefined)?.declaration;
  }

  private local(name: Node): Node | undefined {
    if (name.kind !== NodeKind.Identifier) return undefined;
    const { text } = name as IdentifierExpression;
    const scope = this.around(name).find((node) => this.declaredIn(node).has(text));
    return scope && this.declaredIn(scope).get(text);
  }

  private declaredIn(node: Node): Map<string | undefined, Node> {
    let scope = this.scopes.get(node);
    if (!scope) {
      const declarations = (node.kind === NodeKind.Source ? [] : childrenOf(node))
        .flatMap((child) => (SEE_THROUGH.includes(child.kind) ? childrenOf(child) : [child]))
        .filter(({ kind }) => DECLARATIONS.includes(kind));
      scope = new Map(declarations.map((one) => [declaredName(one), one]));
      this.scopes.set(node, scope);
    }
    return scope;
  }

  /** The compiler has followed the imports and exports of top-level names. */
  private element(name: Node): Element | undefined {
    if (name.kind === NodeKind.PropertyAccess) {
      const { expression, property } = name as PropertyAccessExpression;
      return this.element(expression)?.getMember(property.text) ?? undefined;
    }
    if (name.kind !== NodeKind.Identifier || this.local(name)) return undefined;
    const file = this.program.filesByName.get(name.range.source.internalPath);
    return file?.lookup((name as IdentifierExpression).text) ?? undefined;
  }
}
