/** Runs an as-pect spec on the firmware's own shim. */
import type { Parser, Program } from "assemblyscript";
import { locator, runCompiler } from "../build/compile.js";
import { MAX_SOURCE_BYTES, type Sources } from "../build/sources.js";
import { supplyEntryPoints } from "../build/supplied.js";
import { InputError, type Place } from "../errors.js";
import { readBytes } from "../text/read.js";
import { libraryFile, newTransform, type TestNode } from "./as-pect.js";
import { splitPlace } from "./device.js";
import type { CompiledSpec } from "./policy.js";
import { placeInSpec, runCompiled, type RunOptions } from "./run.js";
import { SpecSources } from "./sources.js";

// prettier-ignore
const FLAGS = ["--debug", "--sourceMap", "--runtime", "stub", "--exportRuntime", "--exportTable", "--exportStart", "_start"];

export interface SpecResult {
  /** The groups' names and the test's, joined. */
  name: string;
  failure?: { reason: string; place: Place };
  /** What it passed to as-pect's `log`. */
  logs: string[];
}

export interface SpecOptions extends Omit<RunOptions, "keeps"> {
  /** Whether to run the test that has this name in its result. */
  selects?: (name: string) => boolean;
}

function nameOf(path: string[]): string {
  return path.join(" > ");
}

function reasonOf({ message, stackTrace, actual, expected }: TestNode): string {
  const [thrown] = (stackTrace ?? "").split("\n");
  if (thrown.startsWith("Error: ")) return thrown.slice("Error: ".length);
  const show = (value: TestNode["actual"]): string => value?.stringify({ indent: 0 }).trim() ?? "";
  const wanted = `${expected?.negated ? "not " : ""}${show(expected)}`;
  const compared = actual && expected ? `expected ${wanted}, but saw ${show(actual)}` : "";
  return [message, compared].filter(Boolean).join(": ") || thrown || "it did not throw";
}

function collect(
  node: TestNode,
  path: string[],
  fail: (node: TestNode) => SpecResult["failure"],
): SpecResult[] {
  const name = nameOf(path);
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

async function compileSpec(sources: Sources): Promise<CompiledSpec> {
  let program!: Program;
  const { binary, sourceMap = "" } = await runCompiler(
    sources,
    [...FLAGS, libraryFile()],
    [
      { afterParse: (parser: Parser) => supplyEntryPoints(parser, true) },
      newTransform(),
      { afterInitialize: (made: Program) => void (program = made) },
    ],
  );
  return { binary, program, sources, locate: locator(sources, sourceMap) };
}

/**
 * It is an InputError if the spec does not compile or has no test, or if the build refuses a policy
 * that it installs.
 */
export async function runSpec(file: string, options: SpecOptions = {}): Promise<SpecResult[]> {
  readBytes(file, "spec", MAX_SOURCE_BYTES);
  const spec = await compileSpec(new SpecSources(file, options));
  let hasTest = false;
  const keeps = (path: string[], isGroup: boolean): boolean => {
    hasTest ||= !isGroup;
    return isGroup || (options.selects?.(nameOf(path)) ?? true);
  };
  const { context } = await runCompiled(spec, { ...options, keeps });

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
    place: placeInSpec(node.stackTrace, spec.locate, file),
    ...splitPlace(reasonOf(node)),
  }));
  if (results.length === 0 && !hasTest)
    throw new InputError("there is no test in it. Add an `it(...)`.", { file });
  return results;
}
