/** Runs an as-pect spec against the SDK's test double. */
import { locator, runCompiler } from "../build/compile.js";
import { MAX_SOURCE_BYTES, Sources } from "../build/sources.js";
import type { Locator } from "../build/unit.js";
import { InputError, type Place } from "../errors.js";
import { readBytes } from "../text/read.js";
import { instantiate, libraryFile, newContext, newTransform, type TestNode } from "./as-pect.js";
import { Rig, type SpecExports } from "./rig.js";

// prettier-ignore
const FLAGS = ["--debug", "--sourceMap", "--runtime", "stub", "--exportRuntime", "--exportTable", "--exportStart", "_start"];

export interface SpecResult {
  /** The groups' names and the test's, joined. */
  name: string;
  failure?: { reason: string; place: Place };
  /** What it passed to as-pect's `log`. */
  logs: string[];
}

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
  return offsets.map((offset) => locate(offset)).find((place) => place?.file === spec);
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

/** A spec that does not compile, or has no test, is an InputError. */
export async function runSpec(file: string): Promise<SpecResult[]> {
  readBytes(file, "spec", MAX_SOURCE_BYTES);
  const sources = new Sources(file);
  const { binary, sourceMap = "" } = await runCompiler(
    sources,
    [...FLAGS, libraryFile()],
    [newTransform()],
  );
  const module = new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>);
  const [rig, context] = [new Rig(module), newContext(binary)];
  const instance = await instantiate(module, context.createImports(rig.imports())).catch(
    (error: Error) => {
      throw new InputError(`the spec needs an import that no one offers: ${error.message}.`, {
        file,
      });
    },
  );
  rig.spec = instance.exports as SpecExports;

  // Deep enough to reach the spec's own line from inside the double.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 40;
  context.run(instance);
  Error.stackTraceLimit = stackTraceLimit;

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
  const locate = locator(sources, sourceMap);
  const results = collect(context.rootNode, [], (node) => ({
    reason: reasonOf(node),
    place: placeOf(node.stackTrace, locate, file) ?? { file },
  }));
  if (results.length === 0)
    throw new InputError("there is no test in it. Add an `it(...)`.", { file });
  return results;
}
