/**
 * Puts a counter at each statement and branch in the functions of a source file. It edits the text,
 * so a function that the compiler would leave out is counted too. Every line keeps its number.
 */
import {
  BinaryExpression,
  BlockStatement,
  DoStatement,
  EmptyStatement,
  type ExpressionStatement,
  ForStatement,
  FunctionDeclaration,
  IfStatement,
  type Node,
  operatorTokenToString,
  ParenthesizedExpression,
  type Source,
  SwitchCase,
  TernaryExpression,
  Token,
  UnaryPrefixExpression,
  WhileStatement,
} from "assemblyscript";
import { childrenOf } from "../build/ast.js";

const IMPORTED = '@external("coverage", "hit") declare function __hit(id: i32): bool;';
const IDLE = "function __hit(_: i32): bool { return true; }";

/** The semicolon after a statement, which its range leaves out. */
const SEMICOLON = /(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*;/y;
const COMPARISON = /^([=!]==?|[<>]=?)$/;

/** Returns the number of a new counter for the code at this offset. */
export type NewCounter = (kind: "line" | "branch", offset: number) => number;

export function hasCounters(text: string): boolean {
  return text.startsWith(IMPORTED);
}

/** For the build, which allows no such import. The optimiser removes the calls. */
export function withIdleCounters(text: string): string {
  return hasCounters(text) ? IDLE + text.slice(IMPORTED.length) : text;
}

function isLogical(node: Node): boolean {
  const { operator } = node as BinaryExpression;
  return operator === Token.Ampersand_Ampersand || operator === Token.Bar_Bar;
}

function isBoolean(node: Node): boolean {
  if (node instanceof ParenthesizedExpression) return isBoolean(node.expression);
  if (node instanceof UnaryPrefixExpression) return node.operator === Token.Exclamation;
  if (!(node instanceof BinaryExpression)) return false;
  if (isLogical(node)) return isBoolean(node.left) && isBoolean(node.right);
  return COMPARISON.test(operatorTokenToString(node.operator));
}

class Editor {
  /** Those at one offset are in the order that they must have in the text. */
  readonly insertions: [offset: number, text: string][] = [];

  constructor(
    private readonly text: string,
    private readonly newCounter: NewCounter,
  ) {}

  /** The build runs the top-level statements, and no test does, so only their functions count. */
  findFunctions(node: Node): void {
    if (node instanceof FunctionDeclaration) this.countFunction(node);
    else for (const child of childrenOf(node)) this.findFunctions(child);
  }

  private hit(kind: "line" | "branch", node: Node): string {
    return `__hit(${this.newCounter(kind, node.range.start)})`;
  }

  private countFunction({ body }: FunctionDeclaration): void {
    if (!body) return;
    if (!(body instanceof BlockStatement))
      return this.countValue("line", (body as ExpressionStatement).expression);
    if (body.statements.length > 0) return this.visit(body);
    this.insertions.push([body.range.end - 1, `${this.hit("line", body)};`]);
  }

  private countValue(kind: "line" | "branch", value: Node, isCondition = false): void {
    const { start, end } = value.range;
    this.insertions.push([start, `(${this.hit(kind, value)}, `]);
    this.visit(value, isCondition);
    this.insertions.push([end, ")"]);
  }

  private countStatement(statement: Node): void {
    if (!(statement instanceof BlockStatement || statement instanceof EmptyStatement))
      this.insertions.push([statement.range.start, `${this.hit("line", statement)};`]);
    this.visit(statement);
  }

  /** The body of an `if` or a loop may have no braces. Returns the offset of its end. */
  private countBody(body: Node, first = ""): number {
    const { range } = body;
    SEMICOLON.lastIndex = range.end;
    const end = SEMICOLON.test(this.text) ? SEMICOLON.lastIndex : range.end;
    this.insertions.push([range.start, `{${first}`]);
    this.countStatement(body);
    this.insertions.push([end, "}"]);
    return end;
  }

  private countIf(node: IfStatement): void {
    const { condition, ifTrue, ifFalse } = node;
    this.visit(condition, true);
    const end = this.countBody(ifTrue, `${this.hit("branch", ifTrue)};`);
    if (ifFalse) this.countBody(ifFalse, `${this.hit("branch", ifFalse)};`);
    else this.insertions.push([end, ` else {${this.hit("branch", condition)};}`]);
  }

  /**
   * After a comma, the compiler forgets that a value was tested for null. So where only the truth
   * of the result matters, the counter becomes one more operand.
   */
  private countRightOperand(node: BinaryExpression, isCondition: boolean): void {
    const { left, operator, right } = node;
    const isOnlyTested = isCondition || isBoolean(right);
    this.visit(left, isCondition);
    if (!isOnlyTested) return this.countValue("branch", right);
    const hit = this.hit("branch", right);
    const operand = operator === Token.Bar_Bar ? `!${hit} || ` : `${hit} && `;
    this.insertions.push([right.range.start, operand]);
    this.visit(right, isCondition);
  }

  private visit(node: Node, isCondition = false): void {
    if (node instanceof FunctionDeclaration) this.countFunction(node);
    else if (node instanceof IfStatement) this.countIf(node);
    else if (isLogical(node)) this.countRightOperand(node as BinaryExpression, isCondition);
    else if (node instanceof ParenthesizedExpression) this.visit(node.expression, isCondition);
    else if (node instanceof TernaryExpression) {
      this.visit(node.condition, true);
      for (const value of [node.ifThen, node.ifElse]) this.countValue("branch", value);
    } else if (node instanceof BlockStatement || node instanceof SwitchCase) {
      const [first] = node.statements;
      if (node instanceof SwitchCase && first)
        this.insertions.push([first.range.start, `${this.hit("branch", node.label ?? first)};`]);
      for (const statement of node.statements) this.countStatement(statement);
    } else {
      const isLoop = [ForStatement, WhileStatement, DoStatement].some(
        (kind) => node instanceof kind,
      );
      const { body, condition } = (isLoop ? node : {}) as Partial<WhileStatement>;
      const isNot = node instanceof UnaryPrefixExpression && node.operator === Token.Exclamation;
      for (const child of childrenOf(node)) {
        if (child === body) this.countBody(child);
        else this.visit(child, isNot || child === condition);
      }
    }
  }
}

export function withCounters({ text, statements }: Source, newCounter: NewCounter): string {
  const editor = new Editor(text, newCounter);
  for (const statement of statements) editor.findFunctions(statement);
  let [edited, copied] = [IMPORTED, 0];
  for (const [offset, added] of editor.insertions.toSorted(([a], [b]) => a - b)) {
    edited += text.slice(copied, offset) + added;
    copied = offset;
  }
  return edited + text.slice(copied);
}
