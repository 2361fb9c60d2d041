/** Reads the statechart that a policy has declared, and refuses one that has a mistake. */
import { formatPlace } from "../../errors.js";
import { type Diagram, diagramWithoutArrows } from "../../image/origin.js";
import { type Declared, trailOf } from "../declare.js";
import type { Unit } from "../unit.js";
import type { Site, Trail } from "../wasm/calls.js";
import { buildModel } from "./build-model.js";
import { describeChart } from "./describe.js";
import { Labels } from "./labels.js";
import type { Declaration, Model, RefuseAt } from "./model.js";
import { readPolicyCode } from "./policy-code.js";
import { checkRules } from "./rules.js";

/** The compiler puts at most this many instructions between a call and its last argument. */
const ARGUMENT_DISTANCE = 4;

/** Every call in a chain has the line where the chain begins, but its arguments have their own. */
export function atLastArgument(unit: Unit, trail: Trail): Trail {
  const lineOf = (site: Site): number => unit.placeOf([site])?.line ?? 0;
  return trail.map((site) => {
    const { func } = site;
    const before = func.code
      .filter(({ offset }) => offset <= site.offset)
      .slice(-1 - ARGUMENT_DISTANCE);
    const sites = before.map(({ offset }) => ({ func, offset }));
    return sites.reduce((last, next) => (lineOf(next) > lineOf(last) ? next : last), site);
  });
}

/** A policy without a statechart has no model, and only states in its diagram. */
export function readStatechart(
  unit: Unit,
  declared: Declared,
): { model?: Model; diagram: Diagram } {
  const { tables } = declared;
  if (!tables.chart.isUsed)
    return { diagram: diagramWithoutArrows(tables.states.map(({ name }) => name)) };
  const trailTo = ({ name, answer }: Declaration): Trail =>
    atLastArgument(unit, trailOf(declared, name, answer));
  const refuse: RefuseAt = (declaration, predicate) =>
    unit.refuseAt(trailTo(declaration), predicate);
  const where = (declaration: Declaration, from: Declaration): string => {
    const [place, near] = [declaration, from].map((each) => unit.placeOf(trailTo(each)));
    if (!place) return "in the same state";
    return place.file === near?.file ? `at line ${place.line}` : `at ${formatPlace(place)}`;
  };

  const model = buildModel(tables, refuse);
  const effects = readPolicyCode(unit, declared, model, refuse);
  const labels = new Labels(unit, tables);
  checkRules(model, effects, {
    refuse,
    where,
    nameOf: (trigger) => labels.trigger(trigger) || "any start",
  });
  return { model, diagram: describeChart(model, effects, labels) };
}
