/** The small wrong edits of one AssemblyScript file: each constant and each comparison. */
import { readFileSync } from "node:fs";
import ts from "typescript";
import { packagePath } from "../../tools/root.js";

export interface Mutant {
  /** From the package's root. */
  file: string;
  line: number;
  /** The line as it reads with the edit, which also names the mutant. */
  text: string;
  start: number;
  end: number;
  replacement: string;
}

/** Off by one, then reversed. */
const COMPARISONS: Record<string, string[] | undefined> = {
  "<": ["<=", ">="],
  "<=": ["<", ">"],
  ">": [">=", "<="],
  ">=": [">", "<"],
  "==": ["!="],
  "!=": ["=="],
};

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

export function mutantsOf(file: string, source: string = sourceOf(file)): Mutant[] {
  const mutants: Mutant[] = [];
  function visit(node: ts.Node): void {
    const [start, end] = [node.getStart(), node.getEnd()];
    for (const replacement of replacementsFor(node)) {
      const before = source.slice(0, start).split("\n");
      const text = `${before.at(-1)}${replacement}${source.slice(end).split("\n")[0]}`;
      const tidy = text.trim().replace(/\s+/g, " ");
      mutants.push({ file, line: before.length, text: tidy, start, end, replacement });
    }
    if (!ts.isEnumDeclaration(node)) node.forEachChild(visit);
  }
  visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true));
  return mutants;
}

export function withMutant(source: string, { start, end, replacement }: Mutant): string {
  return source.slice(0, start) + replacement + source.slice(end);
}
