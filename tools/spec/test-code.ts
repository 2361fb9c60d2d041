/** Tells the code of tests from a policy's. */
import { type CallExpression, type Node, NodeKind } from "assemblyscript";
import { nodesIn } from "../build/ast.js";

const AS_PECT_CALL =
  /^(x?(describe|it|test|throws|itThrows)|todo|expect|(before|after)(Each|All))$/;

export function callsAsPect(root: Node): boolean {
  return nodesIn(root).some(
    (node) =>
      node.kind === NodeKind.Call &&
      AS_PECT_CALL.test((node as CallExpression).expression.range.toString()),
  );
}
