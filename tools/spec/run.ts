/** Runs a compiled spec, and builds the policies that it turns out to need. */
import { dirname } from "node:path";
import { framesOf, withLongStacks } from "../build/frames.js";
import type { Locator } from "../build/unit.js";
import { blame, InputError, type Place } from "../errors.js";
import { specBytes } from "../firmware/index.js";
import { instantiate, newContext, type TestContext, type TestNode } from "./as-pect.js";
import { makeUpRoles } from "./board.js";
import type { Setup } from "./device.js";
import { filterTests } from "./filter.js";
import type { SpecExports } from "./module.js";
import {
  buildInstalled,
  type CompiledSpec,
  type InstalledPolicy,
  type PolicyName,
} from "./policy.js";
import { Replay } from "./replay.js";
import { Runner } from "./runner.js";
import type { SourceOptions } from "./sources.js";

export interface RunOptions extends SourceOptions {
  /** Whether to run a test or a group. `path` has the names of its groups, and then its own. */
  keeps?: (path: string[], isGroup: boolean) => boolean;
  /** Calls `tests`, perhaps under a time limit. */
  run?: (tests: () => void) => void;
}

let shim: Promise<WebAssembly.Module> | undefined;

/** The line of the spec that a stack goes through. */
export function placeInSpec(stack: string | null, locate: Locator, file: string): Place {
  const places = framesOf({ stack } as Error).map(({ offset }) => locate(offset));
  return places.find((place) => place?.file === file) ?? { file };
}

function pathOf({ name, parent }: TestNode): string[] {
  return parent ? [...pathOf(parent), name] : [];
}

async function runOnce(
  { binary, sources }: CompiledSpec,
  runner: Runner,
  { coverage, keeps = () => true, run = (tests) => tests() }: RunOptions,
): Promise<TestContext> {
  const context = newContext(binary);
  const imports = context.createImports({ ...runner.imports(), ...coverage?.imports });
  filterTests(
    imports,
    (address) => runner.string(address),
    (name, isGroup) => keeps([...pathOf(context.targetNode), name], isGroup),
  );
  const instance = await instantiate(binary, imports).catch((error: Error) => {
    throw new InputError(`the spec needs an import that no one offers: ${error.message}.`, {
      file: sources.entry,
    });
  });
  runner.spec = instance.exports as SpecExports;
  withLongStacks(() => run(() => context.run(instance)));
  return context;
}

async function build(
  spec: CompiledSpec,
  name: PolicyName,
  stack: string,
  options: RunOptions,
): Promise<InstalledPolicy> {
  try {
    return await buildInstalled(spec, name, options);
  } catch (error) {
    if (typeof name !== "string" || name === "") throw error;
    throw blame(error, placeInSpec(stack, spec.locate, spec.sources.entry));
  }
}

/**
 * A test cannot wait for the compiler. So a run notes the policies that it lacks and the traps that
 * it cannot explain, and is then repeated. Returns the last run, and what a `Runner` needs for another.
 */
export async function runCompiled(
  spec: CompiledSpec,
  options: RunOptions,
): Promise<{ context: TestContext; setups: Map<string, Setup> }> {
  const { coverage } = options;
  const [setups, policies] = [new Map<string, Setup>(), new Map<string, InstalledPolicy>()];
  shim ??= specBytes().then((bytes) => new WebAssembly.Module(bytes as BufferSource));
  for (;;) {
    const runner = new Runner(setups);
    const context = await runOnce(spec, runner, options);
    for (const [key, stack] of runner.unbuilt) {
      const policy = await build(spec, JSON.parse(key) as PolicyName, stack, options);
      const folders = [dirname(spec.sources.entry), dirname(policy.file)];
      const roles = makeUpRoles(policy, folders, options.onFile);
      policies.set(key, policy);
      setups.set(key, { shim: await shim, image: policy.image, roles });
      if (!policy.sources) coverage?.uncounted.add(policy.file);
    }
    let isFinal = runner.unbuilt.size === 0;
    for (const [key, setup] of setups) {
      const { sources } = policies.get(key)!;
      if (!sources || setup.replay || !(coverage || runner.trapped.has(key))) continue;
      setup.replay = await Replay.compile(sources, coverage);
      isFinal = false;
    }
    if (isFinal) return { context, setups };
  }
}
