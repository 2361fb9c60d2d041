/** Walks and edits a function's code, as the tree that Binaryen keeps. */
import binaryen from "binaryen";

type Ref = binaryen.ExpressionRef;
type Fields = Record<string, Ref | Ref[] | undefined>;

// prettier-ignore
const CHILDREN = ["children", "operands", "ifTrue", "ifFalse", "body", "left", "right", "ptr", "value", "condition", "delta"];
const LEAVES = [binaryen.ConstId, binaryen.NopId, binaryen.UnreachableId, binaryen.MemorySizeId];

/** Present in binaryen.js, but missing from its declarations. It has a setter for each child. */
const { Expression } = binaryen as unknown as { Expression: (ref: Ref) => Fields };

export function isLeaf(ref: Ref): boolean {
  return LEAVES.includes(binaryen.getExpressionId(ref));
}

export function childrenOf(info: binaryen.ExpressionInfo): Ref[] {
  return CHILDREN.flatMap((field) => (info as unknown as Fields)[field] || []);
}

export function expressionsIn(root: Ref): Ref[] {
  const all = [root];
  for (const ref of all) if (!isLeaf(ref)) all.push(...childrenOf(binaryen.getExpressionInfo(ref)));
  return all;
}

/** Offers each expression to `replace`, after its children. */
export function replaceIn(ref: Ref, replace: (ref: Ref) => Ref): Ref {
  if (isLeaf(ref)) return replace(ref);
  const info = binaryen.getExpressionInfo(ref) as unknown as Fields;
  const visit = (child: Ref): Ref => replaceIn(child, replace);
  for (const field of CHILDREN) {
    const old = info[field];
    if (old) Expression(ref)[field] = Array.isArray(old) ? old.map(visit) : visit(old);
  }
  return replace(ref);
}
