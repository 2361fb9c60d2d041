/** Runs the specs against mutants. Each spec is compiled once, with every mutant behind a switch. */
import { runInNewContext } from "node:vm";
import { runCompiler } from "../../tools/build/compile.js";
import { Sources } from "../../tools/build/sources.js";
import { packagePath } from "../../tools/root.js";
import { instantiate, libraryFile, newContext, newTransform } from "../../tools/spec/as-pect.js";
import { Rig, type SpecExports } from "../../tools/spec/rig.js";
import { filesUnder } from "../files.js";
import { type Mutant, sourceOf } from "./mutants.js";

const FLAGS = "--debug --runtime stub --exportRuntime --exportTable --exportStart _start";

/** The switch's value for no mutant. Each mutant's follows, and all take five bytes to write. */
const NONE = 0x4d000000;
/** A mutant gets this many times what its spec took, cold, with none, and a little more. */
const SLACK = 5;
const SLACK_MS = 5000;
const I32_CONST = 0x41;

interface Prepared {
  spec: string;
  binary: Buffer;
  takesMs: number;
}

function constant(value: number): Buffer {
  const groups = [0, 7, 14, 21].map((shift) => ((value >> shift) & 0x7f) | 0x80);
  return Buffer.from([I32_CONST, ...groups, value >> 28]);
}

function withSwitches(source: string, numbered: [value: number, mutant: Mutant][]): string {
  // Expressions nest, so at one place they close first, and then open from the outside.
  const insertions = numbered
    .flatMap(([value, { start, end, replacement }]) => [
      { at: start, order: source.length - end, text: `(MUTANT == ${value} ? ${replacement} : ` },
      { at: end, order: -1, text: ")" },
    ])
    .sort((a, b) => a.at - b.at || a.order - b.order);
  const pieces = insertions.map(
    ({ at, text }, i) => source.slice(insertions[i - 1]?.at ?? 0, at) + text,
  );
  return `let MUTANT = ${NONE}; ${pieces.join("")}${source.slice(insertions.at(-1)?.at)}`;
}

async function compile(spec: string, all: Map<number, Mutant>): Promise<Buffer> {
  const sources = new Sources(spec);
  for (const file of new Set([...all.values()].map((mutant) => mutant.file))) {
    const own = [...all].filter(([, mutant]) => mutant.file === file);
    sources.read.set(packagePath(file), withSwitches(sourceOf(file), own));
  }
  const flags = [...FLAGS.split(" "), libraryFile()];
  return Buffer.from((await runCompiler(sources, flags, [newTransform()])).binary);
}

/** With a time limit, a spec that does not end has failed. */
async function passes(compiled: Buffer, value: number, timeout?: number): Promise<boolean> {
  const [binary, off] = [Buffer.from(compiled), constant(NONE)];
  for (let at = binary.indexOf(off); at >= 0; at = binary.indexOf(off, at + 1))
    binary.set(constant(value), at);
  const module = new WebAssembly.Module(binary);
  const [rig, context] = [new Rig(module), newContext(binary)];
  const imports = rig.imports();
  const act = imports.double.act as (...args: number[]) => void;
  // One failure is enough, so the tests after it are cut short.
  imports.double.act = (...args: number[]): void => {
    const { testCount, testPassCount } = context as unknown as Record<string, number>;
    if (testCount > testPassCount) throw new Error("killed already");
    act(...args);
  };
  const instance = await instantiate(module, context.createImports(imports));
  rig.spec = instance.exports as SpecExports;
  try {
    runInNewContext("run()", { run: () => context.run(instance) }, { timeout });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw error;
  }
  return context.rootNode.pass && context.errors.length === 0;
}

async function prepare(spec: string, all: Map<number, Mutant>): Promise<Prepared> {
  const binary = await compile(packagePath(spec), all);
  const startedMs = performance.now();
  if (!(await passes(binary, NONE))) throw new Error(`${spec} fails with no mutant`);
  return { spec, binary, takesMs: performance.now() - startedMs };
}

export async function killedBySpecs(mutants: Mutant[]): Promise<Set<Mutant>> {
  const all = new Map(mutants.map((mutant, i) => [NONE + 1 + i, mutant]));
  const killed = new Set<Mutant>();
  const specs: Prepared[] = [];
  for (const spec of filesUnder("tests/specs", /\.spec\.ts$/)) specs.push(await prepare(spec, all));
  for (const { spec, binary, takesMs } of specs.sort((a, b) => a.takesMs - b.takesMs)) {
    const limitMs = Math.ceil(SLACK * takesMs + SLACK_MS);
    for (const [value, mutant] of all) {
      const isCompiledIn = binary.includes(constant(value));
      if (isCompiledIn && !killed.has(mutant) && !(await passes(binary, value, limitMs)))
        killed.add(mutant);
    }
    console.error(`${spec}: ${killed.size} of ${mutants.length} killed so far`);
  }
  return killed;
}
