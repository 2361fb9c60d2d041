/**
 * Checks that a finished module has the fuel that fuel.ts adds, so that every call into it ends. It
 * reads the instructions that the device runs, and does not need Binaryen.
 */
import { OUT_OF_FUEL } from "../abi/imports.js";
import { entryPoints } from "./entries.js";
import { Path } from "./path.js";
import type { Unit } from "./unit.js";
import { calleesFirst } from "./wasm/calls.js";
import { type Instruction, Op } from "./wasm/instructions.js";
import type { Func } from "./wasm/module.js";

/** About one for each instruction. It comes to some 10 ms on the slower chip. */
export const FUEL_PER_CALL = 50_000;
export const IMPORT_COST = 10;

/** Every loop begins with these: `fuel -= cost; if (fuel < 0) { out_of_fuel(); unreachable }`. */
// prettier-ignore
const CHARGE = [
  Op.GlobalGet, Op.I32Const, Op.I32Sub, Op.GlobalSet,
  Op.GlobalGet, Op.I32Const, Op.I32LtS, Op.If, Op.Call, Op.Unreachable, Op.End,
];
/** An entry point that can reach a loop begins with these: `fuel = budget`. */
const REFILL = [Op.I32Const, Op.GlobalSet];
/** The build may put this around an entry point after it has counted the cost. */
const WRAPPER = [Op.LocalGet, Op.Call, Op.End];
/** Binaryen writes these in places where its tree, which the build counts, has no node. */
const FREE = [Op.Block, Op.Else, Op.End, Op.Unreachable];

export interface Work {
  /** The most fuel that running it could take, apart from its loops. */
  cost: number;
  loops: boolean;
}

interface Charge {
  global: number;
  amount: number;
}

/** The function's own work, or that of one turn of a loop with its charge. */
interface Scope extends Work {
  charge?: number;
}

type Refuse = (predicate: string) => never;

function begins(code: Instruction[], at: number, ops: Op[]): boolean {
  return ops.every((op, i) => code[at + i]?.op === op);
}

function readCharge({ module }: Unit, code: Instruction[], at: number): Charge | undefined {
  if (!begins(code, at, CHARGE)) return undefined;
  const [before, amount, , set, after, zero, , , stop] = code.slice(at, at + CHARGE.length);
  const [global] = set.args;
  const isIntact =
    before.args[0] === global &&
    after.args[0] === global &&
    zero.constant === 0n &&
    module.functions[stop.args[0]].imported?.name === OUT_OF_FUEL.name;
  return isIntact ? { global, amount: Number(amount.constant) } : undefined;
}

/** The dearest path through a function's instructions, apart from what its loops are charged. */
class OuterPath extends Path<number> {
  /** For each open block, the cost at which an `if` skips its first arm. */
  private readonly skips: (number | undefined)[] = [undefined];

  step({ op, args }: Instruction, cost: number): void {
    const { skips } = this;
    const innermost = skips.length - 1;
    this.add(cost);
    if (op === Op.Block || op === Op.Loop) skips.push(undefined);
    else if (op === Op.If) skips.push(this.cost);
    else if (op === Op.Return) this.branch([], true);
    else if (op === Op.Br || op === Op.BrIf || op === Op.BrTable)
      this.branch(
        args.map((depth) => innermost - depth),
        op !== Op.BrIf,
      );
    else if (op === Op.Else) {
      this.branch([innermost], false);
      this.cost = skips[innermost] ?? this.cost;
      skips[innermost] = undefined;
    } else if (op === Op.End) {
      this.cost = Math.max(this.cost, skips.pop() ?? this.cost);
      this.arrive(innermost);
    }
  }
}

class Audit {
  private readonly entries: Func[];
  private readonly known: Work[] = [];
  private readonly refilling = new Set<Func>();
  /** The global that the first loop is charged to. All must share it. */
  private readonly fuel?: number;

  constructor(
    private readonly unit: Unit,
    private readonly refuseIn: (func: Func, predicate: string) => never,
  ) {
    this.entries = entryPoints(unit);
    const charges = unit.module.functions.flatMap(({ code }) =>
      code.flatMap(({ op }, at) => (op === Op.Loop && readCharge(unit, code, at + 1)) || []),
    );
    this.fuel = charges.at(0)?.global;
  }

  /** Its callees must have been checked. */
  check(func: Func): void {
    const refuse: Refuse = (predicate) => this.refuseIn(func, predicate);
    const isEntry = this.entries.includes(func);
    let { code } = func;
    let budget: number | undefined;
    // One function that is both entry points has two refills.
    while (isEntry && begins(code, 0, REFILL) && code[1].args[0] === this.fuel) {
      budget = Number(code[0].constant);
      code = code.slice(REFILL.length);
      this.refilling.add(func);
    }
    const work = func.imported ? { cost: IMPORT_COST, loops: false } : this.walk(code, refuse);
    this.known[func.index] = work;
    if (!isEntry) return;

    const isWrapper = code.length === WRAPPER.length && begins(code, 0, WRAPPER);
    const { cost, loops } = isWrapper ? this.known[code[1].args[0]] : work;
    if (cost > FUEL_PER_CALL) refuse("could run out of fuel without any loop");
    if (!loops) return;
    if (budget === undefined) refuse("loops, but does not begin by setting its fuel");
    // A charge could take a negative budget round to a large one.
    if (budget < 0 || budget + cost > FUEL_PER_CALL) {
      refuse(
        `gives its loops ${budget} fuel and takes ${cost} outside them, and the limit is ${FUEL_PER_CALL} in all`,
      );
    }
  }

  private walk(code: Instruction[], refuse: Refuse): Work {
    const whole: Scope = { cost: 0, loops: false };
    /** For each open block, the scope that pays for it. */
    const open = [whole];
    const path = new OuterPath();
    for (let at = 0; at < code.length; at++) {
      const { op, args } = code[at];
      const scope = open[open.length - 1];
      const before = whole.cost;
      if (!FREE.includes(op)) scope.cost++;
      if (op === Op.GlobalSet && args[0] === this.fuel) refuse("changes its fuel");
      if (op === Op.Call) this.call(scope, this.unit.module.functions[args[0]]);
      path.step(code[at], whole.cost - before);
      if (op === Op.Block || op === Op.If) open.push(scope);
      if (op === Op.Loop) {
        const charge = readCharge(this.unit, code, at + 1);
        if (!charge || charge.global !== this.fuel) refuse("has a loop that is not charged fuel");
        whole.loops = true;
        open.push({ cost: 1, loops: false, charge: charge.amount });
        at += CHARGE.length;
      }
      if (op === Op.End) {
        open.pop();
        whole.loops ||= scope.loops;
        // A charge above the budget stops the first turn, whatever that costs.
        if (scope.charge !== undefined && scope.charge < Math.min(scope.cost, FUEL_PER_CALL + 1))
          refuse(`charges ${scope.charge} fuel for a turn of a loop that can cost ${scope.cost}`);
      }
    }
    return { cost: path.most, loops: whole.loops };
  }

  private call(scope: Scope, callee: Func): void {
    if (this.refilling.has(callee)) this.refuseIn(callee, "sets its fuel, and is called");
    scope.cost += this.known[callee.index].cost;
    scope.loops ||= this.known[callee.index].loops;
  }
}

/** The module must have passed the gate. `predicate` continues a sentence about the function. */
export function checkMetering(unit: Unit, refuse: (func: Func, predicate: string) => never): void {
  const audit = new Audit(unit, refuse);
  for (const func of calleesFirst(unit.module)) audit.check(func);
}
