/** AssemblyScript to WebAssembly, unoptimised, so that every instruction still has its line. */
import { SourceMap, type SourceMapPayload } from "node:module";
import { basename, resolve } from "node:path";
import type { Parser, Program } from "assemblyscript";
import asc, { type DiagnosticMessage } from "assemblyscript/asc";
import type { Transform } from "assemblyscript/transform";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";
import { separateBuildOnlyData } from "./build-only.js";
import { survivingCrash } from "./crash.js";
import { explain } from "./diagnostics.js";
import { findOverflow } from "./durations.js";
import { isOwn, SDK, type Sources } from "./sources.js";
import { supplyEntryPoints } from "./supplied.js";
import { findOffence, type Offence } from "./syntax.js";
import { type Locator, Unit } from "./unit.js";

const ERROR_CATEGORY = 3;
const OUTPUT = "out.wasm";

export interface Compiled {
  binary: Uint8Array;
  sourceMap?: string;
}

/** The transform in asconfig.json is for a plain `asc`, and may not have been compiled yet. */
function withoutTransform(path: string, text: string | null): string | null {
  if (path !== packagePath("asconfig.json") || text === null) return text;
  return JSON.stringify(JSON.parse(text), (key, value: unknown) =>
    key === "transform" ? undefined : value,
  );
}

/** Runs the compiler on the sources' entry. The first error becomes an InputError. */
export async function runCompiler(
  sources: Sources,
  flags: string[],
  transforms: unknown[],
): Promise<Compiled> {
  const written = new Map<string, Uint8Array | string>();
  const errors: DiagnosticMessage[] = [];
  const silence = asc.createMemoryStream();
  const entry = sources.entryName;
  const compiling = (): Promise<{ error: Error | null }> =>
    asc.main([...flags, entry, "--baseDir", sources.folder, "--outFile", OUTPUT], {
      stdout: silence,
      stderr: silence,
      transforms: [{ afterParse: supplyEntryPoints }, ...transforms] as Transform[],
      readFile: (name, base) => withoutTransform(resolve(base, name), sources.get(name, base)),
      writeFile: (name, contents) => void written.set(basename(name), contents),
      listFiles: () => [],
      reportDiagnostic: (message) =>
        void (message.category === ERROR_CATEGORY && errors.push(message)),
    });
  const { error } = await survivingCrash(compiling).catch((thrown: Error) => ({ error: thrown }));
  if (error instanceof InputError) throw error;
  if (errors.length > 0) throw explain(sources, errors);
  if (error)
    throw new InputError(`the compiler gave up: ${error.message.split("\n")[0]}.`, {
      file: sources.entry,
    });
  return {
    binary: written.get(OUTPUT) as Uint8Array,
    sourceMap: written.get(`${OUTPUT}.map`) as string | undefined,
  };
}

export function locator(sources: Pick<Sources, "shown">, json: string): Locator {
  const map = new SourceMap({ ...(JSON.parse(json) as SourceMapPayload), sourceRoot: "" });
  return (offset) => {
    const entry = map.findEntry(0, offset);
    if (!("originalSource" in entry) || !entry.originalSource) return undefined;
    if (!isOwn(entry.originalSource)) return undefined;
    return { file: sources.shown(entry.originalSource), line: entry.originalLine + 1 };
  };
}

function refuse(sources: Sources, offence?: Offence): void {
  if (!offence) return;
  const { source, line, reason } = offence;
  throw new InputError(reason, { file: sources.shown(source.normalizedPath), line });
}

function lint(sources: Sources, parser: Parser): void {
  const own = parser.sources.filter(({ normalizedPath }) => isOwn(normalizedPath));
  if (own.some(({ normalizedPath }) => sources.isSdkByPath(normalizedPath))) {
    throw new InputError(`the policy imports the SDK by its path. Import it as "${SDK}".`, {
      file: sources.entry,
    });
  }
  for (const source of own) refuse(sources, findOffence(source));
}

export async function compilePolicy(sources: Sources): Promise<Unit> {
  const checks = {
    afterParse: (parser: Parser) => lint(sources, parser),
    afterInitialize: (program: Program) => refuse(sources, findOverflow(program)),
  };
  const { binary, sourceMap = "" } = await runCompiler(
    sources,
    ["--config", packagePath("asconfig.json")],
    [checks, separateBuildOnlyData],
  );
  return new Unit(binary, sources.entry, locator(sources, sourceMap));
}
