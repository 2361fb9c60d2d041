/** Runs an as-pect spec on the firmware's own shim. */
import { dirname } from "node:path";
import type { Program } from "assemblyscript";
import { type Compiled, locator, runCompiler } from "../build/compile.js";
import { MAX_SOURCE_BYTES, type Sources } from "../build/sources.js";
import type { Locator } from "../build/unit.js";
import { blame, InputError, type Place } from "../errors.js";
import { specBytes } from "../firmware/index.js";
import { readBytes } from "../text/read.js";
import {
  instantiate,
  libraryFile,
  newContext,
  newTransform,
  type TestContext,
  type TestNode,
} from "./as-pect.js";
import { makeUpRoles } from "./board.js";
import { FAULTED, type Setup } from "./device.js";
import { supplyEntryPoints } from "./entry-points.js";
import type { SpecExports } from "./module.js";
import { buildInstalled, editedSources, type Edits, type PolicyName } from "./policy.js";
import { Runner } from "./runner.js";

// prettier-ignore
const FLAGS = ["--debug", "--sourceMap", "--runtime", "stub", "--exportRuntime", "--exportTable", "--exportStart", "_start"];

/** The most code that lies between an `assert`'s condition and its call of `abort`. */
const ABORT_CALL_BYTES = 20;

export interface SpecResult {
  /** The groups' names and the test's, joined. */
  name: string;
  failure?: { reason: string; place: Place };
  /** What it passed to as-pect's `log`. */
  logs: string[];
}

type Run = (tests: () => void) => void;

export interface SpecOptions {
  /** It is given the absolute path of each file that the spec or a policy of it is made from. */
  files?: Set<string>;
  /** For mutation testing. */
  edits?: Edits;
  /** Calls `tests`, perhaps under a time limit. */
  run?: Run;
}

let shim: Promise<WebAssembly.Module> | undefined;

function reasonOf({ message, stackTrace, actual, expected }: TestNode): string {
  const [thrown] = (stackTrace ?? "").split("\n");
  if (thrown.startsWith("Error: ")) return thrown.slice("Error: ".length);
  const show = (value: TestNode["actual"]): string => value?.stringify({ indent: 0 }).trim() ?? "";
  const wanted = `${expected?.negated ? "not " : ""}${show(expected)}`;
  const compared = actual && expected ? `expected ${wanted}, but saw ${show(actual)}` : "";
  return [message, compared].filter(Boolean).join(": ") || thrown || "it did not throw";
}

function placeOf(stack: string | null, locate: Locator, spec: string): Place | undefined {
  const offsets = [...(stack ?? "").matchAll(/wasm-function\[\d+\]:(0x[\da-f]+)/g)].map(([, at]) =>
    Number(at),
  );
  const places = offsets.map((offset) => locate(offset));
  if (!stack?.startsWith(`Error: ${FAULTED}`)) return places.find((place) => place?.file === spec);
  // A trap is shown where it happened. An `assert`, whose message ends the reason in brackets, has
  // no line of its own. Its condition has one, and comes just before it.
  const bytes = /^.*\)\n/.test(stack) ? ABORT_CALL_BYTES : 0;
  const before = Array.from({ length: bytes }, (_, back) => locate(offsets[0] - back));
  return [...before, ...places].find(Boolean);
}

function collect(
  node: TestNode,
  path: string[],
  fail: (node: TestNode) => SpecResult["failure"],
): SpecResult[] {
  const name = path.join(" > ");
  const logs = node.logs.map((value) => value.stringify({ indent: 0 }).trim());
  if (node.type === 0) return [{ name, logs, failure: node.pass ? undefined : fail(node) }];
  const results = node.children
    .filter((child) => child.ran)
    .flatMap((child) => collect(child, [...path, child.name], fail));
  // A group fails by itself when one of its hooks does.
  const isExplained =
    node.pass ||
    (node.children.every((child) => child.ran) && results.some((result) => result.failure));
  return isExplained
    ? results
    : [...results, { name: name || "set-up", logs, failure: fail(node) }];
}

async function compileSpec(sources: Sources): Promise<Required<Compiled> & { program: Program }> {
  let program!: Program;
  const { binary, sourceMap = "" } = await runCompiler(
    sources,
    [...FLAGS, libraryFile()],
    [
      { afterParse: supplyEntryPoints },
      newTransform(),
      { afterInitialize: (made: Program) => void (program = made) },
    ],
  );
  return { binary, sourceMap, program };
}

async function runTests(
  binary: Uint8Array,
  module: WebAssembly.Module,
  runner: Runner,
  { file, run }: { file: string; run: Run },
): Promise<TestContext> {
  const context = newContext(binary);
  const instance = await instantiate(module, context.createImports(runner.imports())).catch(
    (error: Error) => {
      throw new InputError(`the spec needs an import that no one offers: ${error.message}.`, {
        file,
      });
    },
  );
  runner.spec = instance.exports as SpecExports;

  // This is deep enough to reach the spec's own line from inside the runner.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 40;
  try {
    run(() => context.run(instance));
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  return context;
}

/**
 * It is an InputError if the spec does not compile or has no test, or if the build refuses a policy
 * that it installs.
 */
export async function runSpec(
  file: string,
  { files = new Set(), edits = new Map(), run = (tests) => tests() }: SpecOptions = {},
): Promise<SpecResult[]> {
  readBytes(file, "spec", MAX_SOURCE_BYTES);
  const sources = editedSources(file, edits);
  const { binary, sourceMap, program } = await compileSpec(sources);
  for (const path of sources.read.keys()) files.add(path);
  const locate = locator(sources, sourceMap);
  const module = new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>);
  shim ??= specBytes().then((bytes) => new WebAssembly.Module(bytes as BufferSource));

  // A test cannot wait for a build. So a run notes the policies that it lacks, and is then repeated.
  const built = new Map<string, Setup>();
  let [runner, context]: [Runner?, TestContext?] = [];
  do {
    for (const [key, stack] of runner?.unbuilt ?? []) {
      const name = JSON.parse(key) as PolicyName;
      const policy = await buildInstalled({ program, sources }, name, edits).catch((error) => {
        const isNamed = typeof name === "string" && name !== "";
        throw isNamed ? blame(error, placeOf(stack, locate, file) ?? { file }) : error;
      });
      for (const path of policy.files) files.add(path);
      const roles = makeUpRoles(policy, [dirname(file), dirname(policy.file)]);
      built.set(key, { shim: await shim, image: policy.image, roles });
    }
    runner = new Runner(module, built);
    context = await runTests(binary, module, runner, { file, run });
  } while (runner.unbuilt.size > 0);

  const [error] = context.errors;
  if (error)
    throw new InputError(`a top-level statement failed: ${error.stackTrace.split("\n")[0]}`, {
      file,
    });
  if (context.snapshots.values.size > 0) {
    throw new InputError(
      "snapshots are not kept, so they could never fail. Compare with a value.",
      { file },
    );
  }
  const results = collect(context.rootNode, [], (node) => ({
    reason: reasonOf(node),
    place: placeOf(node.stackTrace, locate, file) ?? { file },
  }));
  if (results.length === 0)
    throw new InputError("there is no test in it. Add an `it(...)`.", { file });
  return results;
}
