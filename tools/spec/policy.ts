/** Finds the policy that a spec gave to `Device.load` or `Device.install`, and builds it as `catnap build` does. */
import { extname, resolve } from "node:path";
import { Function as CompiledFunction, type Program } from "assemblyscript";
import { buildImage } from "../build/build.js";
import { compilePolicy, locator, runCompiler } from "../build/compile.js";
import { ENTRY_POINTS } from "../build/entries.js";
import { buildPolicy, policyFile } from "../build/index.js";
import { SDK, Sources } from "../build/sources.js";
import { Unit } from "../build/unit.js";
import type { PolicyImage } from "../image/index.js";
import { packagePath } from "../root.js";
import { relativeTo } from "../text/paths.js";
import { extractPolicy } from "./extract.js";

/** Texts that take the place of source files, by absolute path. */
export type Edits = ReadonlyMap<string, string>;

/**
 * How a spec names a policy: by what it gave to `load`, where "" is the spec itself, or by the table
 * indexes of `start` and `onEvent`. A test that names none gets an empty list.
 */
export type PolicyName = string | number[];

export interface CompiledSpec {
  program: Program;
  sources: Sources;
}

export interface InstalledPolicy {
  image: PolicyImage;
  /** The policy's own file, or the spec if it has none. */
  file: string;
  /** The absolute paths of the files that it was made from. */
  files: string[];
}

export function editedSources(entry: string, edits: Edits): Sources {
  const sources = new Sources(entry);
  for (const [path, text] of edits) sources.read.set(path, text);
  return sources;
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
    .filter((name) => spec.isOwn(name) || name.startsWith(`~lib/${SDK}/`))
    .map((name) => spec.shown(name))
    .find((file) => file !== spec.entry);
}

async function buildFile(file: string, edits: Edits): Promise<InstalledPolicy> {
  const built = await buildPolicy(file);
  if (extname(file).toLowerCase() !== ".ts" || !built.files.some((path) => edits.has(path)))
    return { ...built, file };
  return { ...built, file, image: buildImage(await compilePolicy(editedSources(file, edits))) };
}

/** A policy that the build refuses is an InputError. */
export async function buildInstalled(
  { program, sources: spec }: CompiledSpec,
  name: PolicyName,
  edits: Edits,
): Promise<InstalledPolicy> {
  if (typeof name === "string" && name !== "")
    return buildFile(policyFile(relativeTo(spec.entry, name)), edits);
  const entries = typeof name === "string" ? [] : name.map((index) => functionAt(program, index));
  const file = entries.length > 0 && policyFileOf(program, spec, entries);
  if (file) return buildFile(file, edits);

  // A test that names no policy may call any imported function, which needs its file's declarations.
  const keepsImports = name !== "" && entries.length === 0;
  // The text is not linted, as it would be in a policy's file, because the tests' helpers are in it.
  const sources = editedSources(spec.entry, edits);
  for (const [name, text] of extractPolicy(program, spec, entries, keepsImports))
    sources.read.set(resolve(spec.shown(name)), text);
  const flags = ["--config", packagePath("asconfig.json")];
  const { binary, sourceMap = "" } = await runCompiler(sources, flags, []);
  const unit = new Unit(binary, spec.entry, locator(sources, sourceMap));
  return { file: spec.entry, files: [...sources.read.keys()], image: buildImage(unit) };
}
