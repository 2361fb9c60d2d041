/** Finds the policy that a spec gave to `Device.load` or `Device.install`, and builds it as `catnap build` does. */
import { extname, resolve } from "node:path";
import { Function as CompiledFunction, type Program } from "assemblyscript";
import { filesAskedFor } from "../build/asked.js";
import { buildImage } from "../build/build.js";
import { compilePolicy, locator, runCompiler } from "../build/compile.js";
import { ENTRY_POINTS } from "../build/entries.js";
import { buildPolicy, policyFile } from "../build/index.js";
import { isOwn, SDK, type Sources } from "../build/sources.js";
import { type Locator, Unit } from "../build/unit.js";
import type { PolicyImage } from "../image/index.js";
import { packagePath } from "../root.js";
import { relativeTo } from "../text/paths.js";
import { withIdleCounters } from "./counters.js";
import { extractPolicy } from "./extract.js";
import { type Edits, type SourceOptions, SpecSources } from "./sources.js";

/**
 * How a spec names a policy: by what it gave to `load`, where "" is the spec itself, or by the table
 * indexes of `start` and `onEvent`. A test that names none gets an empty list.
 */
export type PolicyName = string | number[];

export interface CompiledSpec {
  binary: Uint8Array;
  program: Program;
  sources: Sources;
  locate: Locator;
}

export interface InstalledPolicy {
  image: PolicyImage;
  /** The policy's own file, or the spec if it has none. */
  file: string;
  /** What to compile its unoptimised module from. A module or an image has none. */
  sources?: Sources;
}

/** The first word of a function's object is its index in the module's table. */
function functionAt(program: Program, tableIndex: number): CompiledFunction {
  for (const element of program.instancesByName.values()) {
    if (!(element instanceof CompiledFunction) || !element.memorySegment) continue;
    const object = Buffer.from(element.memorySegment.buffer);
    if (object.readUInt32LE(program.totalOverhead) === tableIndex) return element;
  }
  throw new Error(`the spec has no function ${tableIndex}`);
}

/** The file that exports both functions as a policy does. Files come in the order of import. */
function policyFileOf(
  program: Program,
  spec: Sources,
  entries: CompiledFunction[],
): string | undefined {
  return [...program.filesByName.values()]
    .filter((file) =>
      ENTRY_POINTS.every((name, i) => file.lookupExport(name) === entries[i].prototype),
    )
    .map(({ source }) => source.normalizedPath)
    .filter((name) => isOwn(name) || name.startsWith(`~lib/${SDK}/`))
    .map((name) => spec.shown(name))
    .find((file) => file !== spec.entry);
}

async function buildFile(file: string, options: SourceOptions): Promise<InstalledPolicy> {
  const { edits, onFile } = options;
  onFile?.(resolve(file));
  const { image, files } = await buildPolicy(file).catch(async (error) => {
    if (onFile) for (const path of await filesAskedFor(file)) onFile(path);
    throw error;
  });
  for (const path of files) onFile?.(path);
  if (extname(file).toLowerCase() !== ".ts") return { image, file };
  const policy = { image, file, sources: new SpecSources(file, options) };
  if (!files.some((path) => edits?.has(path))) return policy;
  return { ...policy, image: buildImage(await compilePolicy(new SpecSources(file, { edits }))) };
}

/** A policy that the build refuses is an InputError. */
export async function buildInstalled(
  { program, sources: spec }: CompiledSpec,
  name: PolicyName,
  options: SourceOptions,
): Promise<InstalledPolicy> {
  if (typeof name === "string" && name !== "")
    return buildFile(policyFile(relativeTo(spec.entry, name)), options);
  const entries = typeof name === "string" ? [] : name.map((index) => functionAt(program, index));
  const file = entries.length > 0 && policyFileOf(program, spec, entries);
  if (file) return buildFile(file, options);

  // A test that names no policy may call any imported function, which needs its file's declarations.
  const keepsImports = name !== "" && entries.length === 0;
  const texts = [...extractPolicy(program, spec, entries, keepsImports)];
  const editsBy = (change: (text: string) => string): Edits =>
    new Map([
      ...(options.edits ?? []),
      ...texts.map(([name, text]) => [resolve(spec.shown(name)), change(text)] as const),
    ]);
  // The text is not linted, as it would be in a policy's file, because the tests' helpers are in it.
  const built = new SpecSources(spec.entry, { edits: editsBy(withIdleCounters) });
  const flags = ["--config", packagePath("asconfig.json")];
  const { binary, sourceMap = "" } = await runCompiler(built, flags, []);
  return {
    image: buildImage(new Unit(binary, spec.entry, locator(built, sourceMap))),
    file: spec.entry,
    sources: new SpecSources(spec.entry, { ...options, edits: editsBy((text) => text) }),
  };
}
