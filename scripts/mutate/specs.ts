/** Runs the specs against mutants. A spec's policy is built from the edited source, as any would be. */
import { runInNewContext } from "node:vm";
import { codeOf, InputError } from "../../tools/errors.js";
import { packagePath } from "../../tools/root.js";
import { runSpec, type SpecOptions } from "../../tools/spec/index.js";
import { filesUnder } from "../files.js";
import { type Mutant, sourceOf, withMutant } from "./mutants.js";
import { dependsOn } from "./parts.js";

/** A mutant gets this many times what its spec took with none, and a little more. */
const SLACK = 5;
const SLACK_MS = 5000;

type Killer = "specs" | "build";

interface Spec {
  file: string;
  /** The files that it and its policies are made from. */
  uses: string[];
  limitMs: number;
}

async function passes(file: string, options: SpecOptions): Promise<boolean> {
  return (await runSpec(file, options)).every(({ failure }) => !failure);
}

async function prepare(file: string): Promise<Spec> {
  const uses = new Set<string>();
  const startedMs = performance.now();
  if (!(await passes(file, { onFile: (path) => uses.add(path) })))
    throw new Error(`${file} fails with no mutant`);
  const limitMs = Math.ceil(SLACK * (performance.now() - startedMs) + SLACK_MS);
  return { file, uses: [...uses], limitMs };
}

/** A spec has also failed if it does not end. */
async function killerOf(
  { file, uses, limitMs }: Spec,
  mutant: Mutant,
): Promise<Killer | undefined> {
  if (!dependsOn(uses, mutant.file)) return undefined;
  try {
    const hasPassed = await passes(file, {
      edits: new Map([[packagePath(mutant.file), withMutant(sourceOf(mutant.file), mutant)]]),
      run: (tests) => runInNewContext("tests()", { tests }, { timeout: limitMs }),
    });
    return hasPassed ? undefined : "specs";
  } catch (error) {
    if (error instanceof InputError) return "build";
    if (codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return "specs";
    throw error;
  }
}

/** The mutants that a spec fails, or whose policy the build refuses. */
export async function runSpecs(mutants: Mutant[]): Promise<Map<Mutant, Killer>> {
  const specs: Spec[] = [];
  for (const file of filesUnder("tests/specs", /\.spec\.ts$/))
    specs.push(await prepare(packagePath(file)));
  const killed = new Map<Mutant, Killer>();
  for (const [done, mutant] of mutants.entries()) {
    for (const [place, spec] of specs.entries()) {
      const killer = await killerOf(spec, mutant);
      if (!killer) continue;
      killed.set(mutant, killer);
      // The next mutant is close to this one, so the same spec is the likeliest to kill it.
      specs.unshift(...specs.splice(place, 1));
      break;
    }
    if (mutants[done + 1]?.file !== mutant.file)
      console.error(`${mutant.file}: ${killed.size} of ${done + 1} killed so far`);
  }
  return killed;
}
