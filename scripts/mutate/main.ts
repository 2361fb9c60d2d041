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
import { PARTS } from "./parts.js";
import { Shipped } from "./shipped.js";
import { runSpecs } from "./specs.js";

const FATES = ["build", "specs", "scenarios", "check", "equivalent", "SURVIVED"] as const;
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
const mutants = [...filesUnder("assembly/policies", /\.ts$/), ...Object.keys(PARTS)]
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .flatMap((file) => mutantsOf(file));

const fates = new Map<Mutant, Fate>(await runSpecs(mutants));
const equivalents = mutants.filter((mutant) => !fates.has(mutant) && EQUIVALENT.has(mutant.text));
for (const mutant of equivalents) fates.set(mutant, "equivalent");
const left = mutants.filter((mutant) => !fates.has(mutant));
const policies = values["specs-only"] ? undefined : await loadPolicies(left);
for (const mutant of left) {
  const fate = policies ? await fateAfterSpecs(mutant, policies) : "SURVIVED";
  fates.set(mutant, fate);
  console.log(`${fate.padEnd(10)} ${mutant.file}:${mutant.line}  ${mutant.text}`);
}

// Only a whole run can tell that an entry excuses no mutant.
const stale = [...EQUIVALENT].filter(
  (entry) => filters.length === 0 && !equivalents.some(({ text }) => text === entry),
);
for (const entry of stale) console.log(`STALE      scripts/mutate/equivalent.ts  ${entry}`);

const count = (fate: Fate): number => [...fates.values()].filter((each) => each === fate).length;
const tally = FATES.map((fate) => `${fate.toLowerCase()} ${count(fate)}`);
console.log(`\n${mutants.length} mutants: ${tally.join(", ")}`);
if (mutants.length === 0 || count("SURVIVED") > 0 || stale.length > 0) process.exitCode = 1;
