/**
 * The small wrong edits of one AssemblyScript file: each constant and each comparison is changed,
 * and each piece of a statechart is left out.
 */
import { readFileSync } from "node:fs";
import ts from "typescript";
import { packagePath } from "../../tools/root.js";

export interface Mutant {
  /** From the package's root. */
  file: string;
  line: number;
  /** The line as it reads with the edit, or what is left out. This also names the mutant. */
  text: string;
  start: number;
  end: number;
  replacement: string;
}

type Edit = Omit<Mutant, "file" | "line">;

/** Off by one, then reversed. */
const COMPARISONS: Record<string, string[] | undefined> = {
  "<": ["<=", ">="],
  "<=": ["<", ">"],
  ">": [">=", "<="],
  ">=": [">", "<"],
  "==": ["!="],
  "!=": ["=="],
};

/** The methods that return what they are called on, so that a chain still compiles without one. */
// prettier-ignore
const LINKS = ["on", "after", "every", "ignore", "onEnter", "onExit", "onEvent", "deepSleep", "when", "then", "readAt", "withWakingTimes"];
/** Which argument of `on` and `after` is the transition's action. */
const ACTION = 2;
/** The functions by which a part of the SDK joins a statechart. */
const HOOKS = ["hook", "hookEvents", "hookStart", "declare_hook"];

export function sourceOf(file: string): string {
  return readFileSync(packagePath(file), "utf8");
}

function replacementsFor(node: ts.Node): string[] {
  if (ts.isNumericLiteral(node)) return [String(Number(node.text) + 1)];
  if (node.kind === ts.SyntaxKind.TrueKeyword) return ["false"];
  if (node.kind === ts.SyntaxKind.FalseKeyword) return ["true"];
  if (!ts.isBinaryExpression(node)) return [];
  const others = COMPARISONS[node.operatorToken.getText()] ?? [];
  return others.map((other) => `${node.left.getText()} ${other} ${node.right.getText()}`);
}

function tidy(text: string): string {
  return text.trim().replace(/\s+/g, " ");
}

function changesOf(node: ts.Node, source: string): Edit[] {
  const [start, end] = [node.getStart(), node.getEnd()];
  return replacementsFor(node).map((replacement) => {
    const before = source.slice(0, start).split("\n").at(-1);
    const after = source.slice(end).split("\n")[0];
    return { start, end, replacement, text: tidy(`${before}${replacement}${after}`) };
  });
}

/** The expression that a chain of calls begins with, such as a state's name. */
function headOf(node: ts.Expression): ts.Expression {
  return ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)
    ? headOf(node.expression.expression)
    : node;
}

function omissionsOf(node: ts.Node, source: string): Edit[] {
  if (!ts.isCallExpression(node)) return [];
  const { expression: callee, arguments: args, end } = node;
  if (HOOKS.includes(callee.getText()))
    return [{ start: node.getStart(), end, replacement: "", text: `no ${tidy(node.getText())}` }];
  // An output's `on` has no argument.
  if (!ts.isPropertyAccessExpression(callee) || args.length === 0) return [];
  if (!LINKS.includes(callee.name.text)) return [];

  const head = headOf(callee.expression).getText();
  const start = callee.name.getStart() - ".".length;
  const link = tidy(source.slice(start, end));
  const omissions = [{ start, end, replacement: "", text: `${head} without ${link}` }];
  const action = args.at(ACTION);
  if (!action) return omissions;
  const text = `${head} without the action of ${link}`;
  return [...omissions, { start: args[ACTION - 1].end, end: action.end, replacement: "", text }];
}

export function mutantsOf(file: string, source: string = sourceOf(file)): Mutant[] {
  const mutants: Mutant[] = [];
  function visit(node: ts.Node): void {
    for (const edit of [...changesOf(node, source), ...omissionsOf(node, source)])
      mutants.push({ ...edit, file, line: source.slice(0, edit.start).split("\n").length });
    if (!ts.isEnumDeclaration(node)) node.forEachChild(visit);
  }
  visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true));
  return mutants;
}

export function withMutant(source: string, { start, end, replacement }: Mutant): string {
  return source.slice(0, start) + replacement + source.slice(end);
}
