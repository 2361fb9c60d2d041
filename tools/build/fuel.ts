/**
 * Bounds the work of one call. Only loops pay at run time: each turn is charged the most that it
 * can do. What lies outside them is bounded here, once, by its dearest path: there is no recursion.
 * metering.ts recognises the code that is added here, in images of every release.
 */
import binaryen from "binaryen";
import { IMPORT_MODULE, OUT_OF_FUEL } from "../abi/imports.js";
import { IMPORT_COST, type Work } from "./metering.js";
import { Path } from "./path.js";
import { setFunctionBody, setLoopBody } from "./rewrite.js";
import { childrenOf, isLeaf } from "./tree.js";

const FUEL = "catnap:fuel";
const STOP = "catnap:out_of_fuel";

/** Only one arm of an `if` runs. */
function armsOf(
  { condition, ifTrue, ifFalse }: binaryen.IfInfo,
  path: Path<string>,
  visit: (child: binaryen.ExpressionRef) => Work,
): Work[] {
  const parts = [visit(condition)];
  const before = path.cost;
  parts.push(visit(ifTrue));
  const afterFirst = path.cost;
  path.cost = before;
  if (ifFalse) parts.push(visit(ifFalse));
  path.cost = Math.max(path.cost, afterFirst);
  return parts;
}

/** Takes the path through a branch, or the end of a block. */
function follow(info: binaryen.ExpressionInfo, path: Path<string>): void {
  const {
    name,
    names = [],
    defaultName,
    condition,
  } = info as unknown as binaryen.BreakInfo & Partial<binaryen.SwitchInfo>;
  if (info.id === binaryen.BlockId) path.arrive(name);
  if (info.id === binaryen.BreakId) path.branch([name], !condition);
  if (info.id === binaryen.SwitchId) path.branch([...names, defaultName ?? ""], true);
  if (info.id === binaryen.ReturnId) path.branch([], true);
}

class Meter {
  readonly called = new Set<string>();
  private readonly known = new Map<string, Work>();

  constructor(private readonly module: binaryen.Module) {}

  /** Meters a function's loops, the first time that it is asked about. */
  function(name: string): Work {
    let work = this.known.get(name);
    if (!work) {
      const { body } = binaryen.getFunctionInfo(this.module.getFunction(name));
      const path = new Path<string>();
      const loops = body ? this.expression(body, path).loops : false;
      this.known.set(name, (work = { cost: body ? path.most : IMPORT_COST, loops }));
    }
    return work;
  }

  /** Returns the cost of all its branches together, which is what a turn of a loop is charged. */
  private expression(ref: binaryen.ExpressionRef, path: Path<string>, isInLoop = false): Work {
    const add = (cost: number): void => path.add(isInLoop ? 0 : cost);
    add(1);
    if (isLeaf(ref)) return { cost: 1, loops: false };
    const info = binaryen.getExpressionInfo(ref);
    const isLoop = info.id === binaryen.LoopId;
    const visit = (child: binaryen.ExpressionRef): Work =>
      this.expression(child, path, isInLoop || isLoop);
    const parts =
      info.id === binaryen.IfId
        ? armsOf(info as binaryen.IfInfo, path, visit)
        : childrenOf(info).map(visit);
    if (info.id === binaryen.CallId) {
      const { target } = info as binaryen.CallInfo;
      this.called.add(target);
      parts.push(this.function(target));
      add(this.function(target).cost);
    }
    follow(info, path);
    const cost = parts.reduce((sum, part) => sum + part.cost, 1);
    if (!isLoop) return { cost, loops: parts.some((part) => part.loops) };
    setLoopBody(ref, this.charged((info as binaryen.LoopInfo).body, cost));
    return { cost: 1, loops: true };
  }

  private charged(body: binaryen.ExpressionRef, cost: number): binaryen.ExpressionRef {
    const { module } = this;
    const { global, i32 } = module;
    const charge = i32.const(Math.min(cost, 2 ** 30));
    const stop = module.block(null, [module.call(STOP, [], binaryen.none), module.unreachable()]);
    const steps = [
      global.set(FUEL, i32.sub(global.get(FUEL, binaryen.i32), charge)),
      module.if(i32.lt_s(global.get(FUEL, binaryen.i32), i32.const(0)), stop),
      body,
    ];
    return module.block(null, steps, binaryen.getExpressionType(body));
  }
}

/** Exports a new function that hands its one parameter on, if the old one takes any. */
export function exportThrough(
  module: binaryen.Module,
  name: string,
  inner: string,
  wrapper: string,
): void {
  const { params } = binaryen.getFunctionInfo(module.getFunction(inner));
  const operands = params === binaryen.none ? [] : [module.local.get(0, binaryen.i32)];
  module.addFunction(
    wrapper,
    binaryen.i32,
    binaryen.none,
    [],
    module.call(inner, operands, binaryen.none),
  );
  module.removeExport(name);
  module.addFunctionExport(wrapper, name);
}

/** Gives each call of these exports `fuel`. Returns one that could spend it all without a loop. */
export function addFuel(
  module: binaryen.Module,
  exports: readonly string[],
  fuel: number,
): string | undefined {
  const meter = new Meter(module);
  const functionOf = (name: string): string => binaryen.getExportInfo(module.getExport(name)).value;
  const works = exports.map((name) => meter.function(functionOf(name)));
  const tooLong = exports.find((_, i) => works[i].cost > fuel);
  if (tooLong || !works.some((work) => work.loops)) return tooLong;

  module.addGlobal(FUEL, binaryen.i32, true, module.i32.const(0));
  module.addFunctionImport(STOP, IMPORT_MODULE, OUT_OF_FUEL.name, binaryen.none, binaryen.none);
  exports.forEach((name, i) => {
    if (!works[i].loops) return;
    // A refill that the policy itself could call would let it run for ever.
    if (meter.called.has(functionOf(name)))
      exportThrough(module, name, functionOf(name), `catnap:fuelled:${name}`);
    const func = module.getFunction(functionOf(name));
    const refill = module.global.set(FUEL, module.i32.const(fuel - works[i].cost));
    setFunctionBody(func, module.block(null, [refill, binaryen.getFunctionInfo(func).body]));
  });
  return undefined;
}
