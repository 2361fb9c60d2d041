/** Who calls whom. */
import { type Instruction, Op } from "./instructions.js";
import type { Func, Module } from "./module.js";

/** An instruction's place. */
export interface Site {
  func: Func;
  offset: number;
}

/** The calls that lead from a root to an instruction, and last the instruction itself. */
export type Trail = Site[];

function calleeOf(module: Module, instruction: Instruction): Func | undefined {
  return instruction.op === Op.Call ? module.functions[instruction.args[0]] : undefined;
}

export type Sought = (instruction: Instruction, func: Func, callee?: Func) => boolean;

/** The shortest trail from one of the roots to an instruction that `isSought`. */
export function findTrail(
  module: Module,
  roots: Func[],
  isSought: Sought,
  isFollowed: (callee: Func) => boolean = () => true,
): Trail | undefined {
  const reachedFrom = new Map<Func, Site | undefined>(roots.map((root) => [root, undefined]));
  for (const func of reachedFrom.keys()) {
    for (const instruction of func.code) {
      const site = { func, offset: instruction.offset };
      const callee = calleeOf(module, instruction);
      if (isSought(instruction, func, callee)) {
        const trail: Trail = [];
        for (let at: Site | undefined = site; at; at = reachedFrom.get(at.func)) trail.push(at);
        return trail.reverse();
      }
      if (callee && !reachedFrom.has(callee) && isFollowed(callee)) reachedFrom.set(callee, site);
    }
  }
  return undefined;
}

/** Every function, each after those that it calls. One that can reach recursion is left out. */
export function calleesFirst(module: Module): Func[] {
  const callers = module.functions.map((): Func[] => []);
  const waiting = module.functions.map((func) => {
    const callees = new Set(
      func.code.flatMap((instruction) => calleeOf(module, instruction) ?? []),
    );
    for (const callee of callees) callers[callee.index].push(func);
    return callees.size;
  });
  const order = module.functions.filter((func) => waiting[func.index] === 0);
  for (const func of order) {
    order.push(...callers[func.index].filter((caller) => --waiting[caller.index] === 0));
  }
  return order;
}

/** A ring of calls, if there is one. */
export function findRecursion(module: Module): Trail | undefined {
  const finite = new Set(calleesFirst(module));
  const isEndless = (func?: Func): boolean => func !== undefined && !finite.has(func);
  const walk = new Map<Func, Site>();
  let func = module.functions.find(isEndless);
  while (func && !walk.has(func)) {
    const call = func.code.find((instruction) => isEndless(calleeOf(module, instruction)))!;
    walk.set(func, { func, offset: call.offset });
    func = calleeOf(module, call);
  }
  const sites = [...walk.values()];
  return func && sites.slice(sites.findIndex((site) => site.func === func));
}
