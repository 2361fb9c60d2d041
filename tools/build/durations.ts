/** Finds a constant duration that does not fit its 32 bits. */
import {
  type CallExpression,
  CommonFlags,
  type FunctionDeclaration,
  type IdentifierExpression,
  type Node,
  NodeKind,
  type ParameterNode,
  type Program,
  type PropertyAccessExpression,
  type Source,
  type TypeNode,
  type VariableDeclaration,
} from "assemblyscript";
import { quote } from "../errors.js";
import { ADVICE } from "./advice.js";
import { childrenOf, declaredName, Names, nodesIn } from "./ast.js";
import { Constants, fitsI32, isSum, WIDE_TYPES } from "./constants.js";
import { isOwn, SDK } from "./sources.js";
import type { Offence } from "./syntax.js";

const TYPED = [NodeKind.VariableDeclaration, NodeKind.FieldDeclaration, NodeKind.Parameter];
const FUNCTIONS = [NodeKind.FunctionDeclaration, NodeKind.MethodDeclaration];
const SUSPECTS = [NodeKind.Call, NodeKind.Binary, NodeKind.Parenthesized];

function isDurationType(type?: TypeNode | null): boolean {
  return type?.range.toString() === "Duration";
}

/** The `length` of one of the SDK's timeouts has a generic type, but a number there is a Duration. */
function takesDuration(parameter?: ParameterNode): boolean {
  const isSdk = parameter?.range.source.internalPath.startsWith(`~lib/${SDK}/`);
  return isDurationType(parameter?.type) || (!!isSdk && parameter?.name.text === "length");
}

/** Whether it is the author's or a package's, and not part of the compiler's own library. */
function isInPolicy({ normalizedPath }: Source): boolean {
  return isOwn(normalizedPath) || normalizedPath.includes("/assembly/");
}

class Search {
  private readonly names: Names;
  /** Of the policy and of every package that it imports. */
  private readonly declarations: Node[];
  private wideNames?: Set<string>;

  constructor(program: Program) {
    const own = program.sources.filter(({ normalizedPath }) => isOwn(normalizedPath));
    this.names = new Names(program, own);
    this.declarations = nodesIn(...program.sources.filter(isInPolicy)).filter(({ kind }) =>
      [...TYPED, ...FUNCTIONS].includes(kind),
    );
  }

  /** The innermost expression that overflows. */
  first(followsCalls: boolean): Node | undefined {
    const { parents } = this.names;
    const constants = new Constants(this.names, followsCalls);
    const overflows = (node: Node): boolean => {
      const isDeclared = this.isDeclaredDuration(node);
      if (!isDeclared && !SUSPECTS.includes(node.kind)) return false;
      const isTooLong = (isI32: boolean): boolean => {
        const constant = constants.of(node, isI32);
        return !!constant && (isDeclared || constant.isDuration) && !fitsI32(constant.value);
      };
      if (!isTooLong(true)) return false;
      if (node.kind === NodeKind.Call || isDeclared) return true;
      const parent = parents.get(node)!;
      if (isSum(parent) && constants.of(parent, true)) return false;
      return isTooLong(false) || !this.mayBeWide(node);
    };
    const found = [...parents.keys()].filter(overflows);
    const isInnermost = (node: Node): boolean =>
      !found.some((other) => this.names.around(other).includes(node));
    return found.sort((a, b) => a.range.start - b.range.start).find(isInnermost);
  }

  /** Whether the node is the value of a variable, a parameter or a result of the type Duration. */
  private isDeclaredDuration(node: Node): boolean {
    const parent = this.names.parents.get(node);
    if (parent?.kind === NodeKind.Return) return isDurationType(this.resultType(node));
    const parameters = this.parametersFor(node);
    if (parameters.length > 0) return parameters.every(takesDuration);
    const { initializer, type } = (parent ?? {}) as Partial<VariableDeclaration>;
    return initializer === node && isDurationType(type);
  }

  /** For an argument of a call: its parameter in each function that may be the one called. */
  private parametersFor(node: Node): (ParameterNode | undefined)[] {
    const parent = this.names.parents.get(node);
    if (parent?.kind !== NodeKind.Call) return [];
    const { expression, args } = parent as CallExpression;
    const place = (args as Node[]).indexOf(node);
    const callees = place < 0 ? [] : this.callees(expression);
    return callees.map(({ signature }) => signature?.parameters[place]);
  }

  private resultType(node: Node): TypeNode | undefined {
    const func = this.names.around(node).find(({ kind }) => FUNCTIONS.includes(kind));
    return (func as FunctionDeclaration | undefined)?.signature.returnType;
  }

  /** An object's class is not known here, so a call of its method may be any of that name. */
  private callees(name: Node): FunctionDeclaration[] {
    const known = this.names.declarationOf(name);
    const method = (name as Partial<PropertyAccessExpression>).property?.text;
    const isMeant = (one: Node): boolean =>
      one.kind === NodeKind.MethodDeclaration &&
      declaredName(one) === method &&
      !(one as FunctionDeclaration).is(CommonFlags.Static);
    return (known ? [known] : this.declarations.filter(isMeant)) as FunctionDeclaration[];
  }

  /**
   * `1000 * hours(1)` is worked out in 64 bits where the place calls for them, as after `uptimeUs() >`.
   * That can be so only if its statement, or else the argument that it is in, names a wide type or
   * something that has one.
   */
  private mayBeWide(node: Node): boolean {
    const wide = (this.wideNames ??= this.findWideNames());
    const around = this.names.around(node);
    const isArgument = (one: Node): boolean =>
      this.parametersFor(one).some((parameter) => parameter && isInPolicy(parameter.range.source));
    const whole = [node, ...around].find((one) => one.kind >= NodeKind.Block || isArgument(one))!;
    const types = this.parametersFor(whole).map((parameter) => parameter?.type);
    const call = types.length > 0 ? (this.names.parents.get(whole) as CallExpression) : undefined;
    const result = whole.kind === NodeKind.Return ? this.resultType(node) : undefined;
    const parts = [whole, result, ...types, ...(call?.typeArguments ?? [])];
    return parts.some((part) => part && mentions(part, wide));
  }

  private findWideNames(): Set<string> {
    const wide = new Set<string>();
    const isSeen = (one: Node): boolean =>
      this.names.parents.has(one) || FUNCTIONS.includes(one.kind);
    for (let count = -1; count < wide.size;) {
      count = wide.size;
      for (const one of this.declarations.filter(isSeen))
        if (mentions(one, wide)) wide.add(declaredName(one) ?? "");
    }
    return wide;
  }
}

/** Whether one of the names, or a wide type, stands in the node but outside its blocks. */
function mentions(node: Node, names: Set<string>): boolean {
  const { text = "" } = node.kind === NodeKind.Identifier ? (node as IdentifierExpression) : {};
  if (WIDE_TYPES.test(text) || (text !== "" && names.has(text))) return true;
  return childrenOf(node).some((child) => child.kind !== NodeKind.Block && mentions(child, names));
}

/** The program must be initialised. */
export function findOverflow(program: Program): Offence | undefined {
  const search = new Search(program);
  // What overflows whatever its caller passes is refused where it stands, and not at the call.
  const node = search.first(false) ?? search.first(true);
  if (!node) return undefined;
  const { source, start } = node.range;
  const text = quote(node.range.toString().replace(/\s+/g, " "));
  return { source, line: source.lineAt(start), reason: `${text} ${ADVICE.overflow}` };
}
