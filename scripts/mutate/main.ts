/**
 * `npm run mutate`: makes each small wrong edit of the shipped policies, and sees what notices.
 * The cheapest killer goes first, and the others get only what it leaves.
 */
import { parseArgs } from "node:util";
import { shippedPolicies } from "../../tools/build/index.js";
import { InputError } from "../../tools/errors.js";
import type { PolicyImage } from "../../tools/image/index.js";
import { filesUnder } from "../files.js";
import { EQUIVALENT } from "./equivalent.js";
import { type Mutant, mutantsOf } from "./mutants.js";
import { Shipped } from "./shipped.js";
import { killedBySpecs } from "./specs.js";

/** The parts of the SDK that hold the shipped policies' behaviour. */
const PARTS = ["activity", "button", "cascade", "sender", "sleep-path"];

const FATES = ["specs", "build", "scenarios", "check", "equivalent", "SURVIVED"] as const;
type Fate = (typeof FATES)[number];

async function fateAfterSpecs(mutant: Mutant, policies: Shipped[]): Promise<Fate> {
  const built = new Map<Shipped, PolicyImage>();
  for (const policy of policies.filter((each) => each.uses(mutant))) {
    try {
      const image = await policy.build(mutant);
      if (!Buffer.from(image.bytes).equals(policy.image.bytes)) built.set(policy, image);
    } catch (error) {
      if (error instanceof InputError) return "build";
      throw error;
    }
  }
  for (const [policy, image] of built)
    if (!(await policy.passesScenarios(image))) return "scenarios";
  for (const [policy, image] of built) if (!(await policy.passesCheck(image))) return "check";
  return "SURVIVED";
}

async function loadPolicies(mutants: Mutant[]): Promise<Shipped[]> {
  const policies: Shipped[] = [];
  for (const name of shippedPolicies()) {
    const policy = await Shipped.load(name);
    if (!mutants.some((mutant) => policy.uses(mutant))) continue;
    if (!(await policy.passesScenarios(policy.image)) || !(await policy.passesCheck(policy.image)))
      throw new Error(`${name} fails with no mutant`);
    policies.push(policy);
  }
  return policies;
}

const { positionals: filters, values } = parseArgs({
  allowPositionals: true,
  options: { "specs-only": { type: "boolean" } },
});
const mutants = [
  ...filesUnder("assembly/policies", /\.ts$/),
  ...PARTS.map((part) => `assembly/${part}.ts`),
]
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .flatMap((file) => mutantsOf(file));

const killed = await killedBySpecs(mutants);
const fates = new Map<Mutant, Fate>();
for (const mutant of mutants) {
  if (killed.has(mutant)) fates.set(mutant, "specs");
  else if (EQUIVALENT.has(mutant.text)) fates.set(mutant, "equivalent");
}
const left = mutants.filter((mutant) => !fates.has(mutant));
const policies = values["specs-only"] ? undefined : await loadPolicies(left);
for (const mutant of left) {
  const fate = policies ? await fateAfterSpecs(mutant, policies) : "SURVIVED";
  fates.set(mutant, fate);
  console.log(`${fate.padEnd(10)} ${mutant.file}:${mutant.line}  ${mutant.text}`);
}

const count = (fate: Fate): number => [...fates.values()].filter((each) => each === fate).length;
const tally = FATES.map((fate) => `${fate.toLowerCase()} ${count(fate)}`);
console.log(`\n${mutants.length} mutants: ${tally.join(", ")}`);
if (mutants.length === 0 || count("SURVIVED") > 0) process.exitCode = 1;
