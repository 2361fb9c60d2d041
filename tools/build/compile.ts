/** AssemblyScript to WebAssembly, unoptimised, so that every instruction still has its line. */
import { SourceMap, type SourceMapPayload } from "node:module";
import { basename } from "node:path";
import type { Parser } from "assemblyscript";
import asc, { type DiagnosticMessage } from "assemblyscript/asc";
import type { Transform } from "assemblyscript/transform";
import { InputError, type Place } from "../errors.js";
import { packagePath } from "../root.js";
import type { Sources } from "./sources.js";
import { findOffence } from "./syntax.js";
import { type Locator, Unit } from "./unit.js";

const ERROR_CATEGORY = 3;
const OUTPUT = "out.wasm";

export interface Compiled {
  binary: Uint8Array;
  sourceMap?: string;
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
  const entry = `./${basename(sources.entry)}`;
  const { error } = await asc
    .main([...flags, entry, "--baseDir", sources.folder, "--outFile", OUTPUT], {
      stdout: silence,
      stderr: silence,
      transforms: transforms as Transform[],
      readFile: (name, base) => sources.get(name, base),
      writeFile: (name, contents) => void written.set(basename(name), contents),
      listFiles: () => [],
      reportDiagnostic: (message) =>
        void (message.category === ERROR_CATEGORY && errors.push(message)),
    })
    .catch((thrown: Error) => ({ error: thrown }));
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

function explain(sources: Sources, errors: DiagnosticMessage[]): InputError {
  const own = errors.find(({ range }) => range && sources.isOwn(range.source.normalizedPath));
  const { message, range } = own ?? errors[0];
  const name = range?.source.normalizedPath;
  const text = name && sources.get(name, sources.folder);
  const place: Place = text
    ? { file: sources.shown(name), line: text.slice(0, range?.start).split("\n").length }
    : { file: sources.entry };
  const cause = message
    .replaceAll(/~lib\/(catnap-esp32\/assembly\/[\w/-]*\/(?=[A-Z]))?/g, "")
    .replace(/\.?$/, ".");
  const more = errors.length > 1 ? ` (${errors.length - 1} more may follow from it.)` : "";
  return new InputError(cause + more, place);
}

export function locator(sources: Sources, json: string): Locator {
  const map = new SourceMap({ ...(JSON.parse(json) as SourceMapPayload), sourceRoot: "" });
  return (offset, floor) => {
    // Code that a library had inlined is blamed on the line that came before it.
    for (let at = offset; at >= floor;) {
      const entry = map.findEntry(0, at);
      if (!("originalSource" in entry) || entry.generatedColumn < floor) return undefined;
      if (entry.originalSource && sources.isOwn(entry.originalSource)) {
        return { file: sources.shown(entry.originalSource), line: entry.originalLine + 1 };
      }
      at = entry.generatedColumn - 1;
    }
    return undefined;
  };
}

export async function compilePolicy(sources: Sources): Promise<Unit> {
  const lint = {
    afterParse(parser: Parser): void {
      for (const source of parser.sources.filter(({ normalizedPath }) =>
        sources.isOwn(normalizedPath),
      )) {
        const offence = findOffence(source);
        if (!offence) continue;
        throw new InputError(offence.reason, {
          file: sources.shown(source.normalizedPath),
          line: offence.line,
        });
      }
    },
  };
  const { binary, sourceMap = "" } = await runCompiler(
    sources,
    ["--config", packagePath("asconfig.json")],
    [lint],
  );
  return new Unit(binary, sources.entry, locator(sources, sourceMap));
}
