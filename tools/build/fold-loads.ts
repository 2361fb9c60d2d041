/**
 * Turns each load of memory that nothing writes into a constant. Most fields of a part never change
 * once it is declared, and wasm3 takes heap for every instruction that fetches one.
 */
import binaryen from "binaryen";
import { IMPORTS } from "../abi/imports.js";
import { setFunctionBody } from "./rewrite.js";
import { expressionsIn, replaceIn } from "./tree.js";

type Ref = binaryen.ExpressionRef;

/** Bytes of memory. A part that is computed on the device is undefined. */
interface Span {
  address: number | undefined;
  bytes: number | undefined;
}

function constantOf(ref: Ref): number | undefined {
  if (binaryen.getExpressionId(ref) !== binaryen.ConstId) return undefined;
  return ((binaryen.getExpressionInfo(ref) as binaryen.ConstInfo).value as number) >>> 0;
}

function spanOf({ ptr, offset, bytes }: binaryen.LoadInfo | binaryen.StoreInfo): Span {
  const base = constantOf(ptr);
  return { address: base === undefined ? undefined : base + offset, bytes };
}

/** The host is taken to write any `data` that it is given. Its length is the next parameter. */
function writesOf(module: binaryen.Module, ref: Ref): Span[] {
  const id = binaryen.getExpressionId(ref);
  if (id === binaryen.StoreId)
    return [spanOf(binaryen.getExpressionInfo(ref) as binaryen.StoreInfo)];
  if (id !== binaryen.CallId) return [];
  const { target, operands } = binaryen.getExpressionInfo(ref) as binaryen.CallInfo;
  const { base } = binaryen.getFunctionInfo(module.getFunction(target));
  const data = IMPORTS.find(({ name }) => name === base)?.params.indexOf("data") ?? -1;
  return data < 0
    ? []
    : [{ address: constantOf(operands[data]), bytes: constantOf(operands[data + 1]) }];
}

/** `memory` is all that the policy has, as it starts. Returns whether any load was folded. */
export function foldLoads(module: binaryen.Module, memory: Uint8Array): boolean {
  const functions = Array.from({ length: module.getNumFunctions() }, (_, i) =>
    module.getFunctionByIndex(i),
  )
    .map((func) => ({ func, body: binaryen.getFunctionInfo(func).body }))
    .filter(({ body }) => body !== 0);

  const isWritten = new Uint8Array(memory.length);
  for (const ref of functions.flatMap(({ body }) => expressionsIn(body))) {
    for (const { address, bytes } of writesOf(module, ref)) {
      if (address === undefined || bytes === undefined) return false;
      isWritten.fill(1, address, address + bytes);
    }
  }

  const view = Buffer.from(memory);
  let hasFolded = false;
  const fold = (ref: Ref): Ref => {
    if (binaryen.getExpressionId(ref) !== binaryen.LoadId) return ref;
    const load = binaryen.getExpressionInfo(ref) as binaryen.LoadInfo;
    const { address } = spanOf(load);
    const { bytes, isSigned, type } = load;
    // A load past the end stays, so that it traps.
    if (type !== binaryen.i32 || address === undefined || address + bytes > view.length) return ref;
    if (isWritten.subarray(address, address + bytes).includes(1)) return ref;
    hasFolded = true;
    const value = isSigned ? view.readIntLE(address, bytes) : view.readUIntLE(address, bytes);
    return module.i32.const(value | 0);
  };
  for (const { func, body } of functions) setFunctionBody(func, replaceIn(body, fold));
  return hasFolded;
}
