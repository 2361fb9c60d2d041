/**
 * A module that its author compiled, perhaps with AssemblyScript's own `asc`. The names that catnap's
 * asconfig.json leaves in such a module, and the source map beside it, stand in for its source.
 */
import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Program } from "assemblyscript";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { packagePath } from "../root.js";
import { ADVICE } from "./advice.js";
import { buildImage } from "./build.js";
import { isOwn, SDK, shownBeside, Sources } from "./sources.js";
import type { Offence } from "./syntax.js";
import { type Locator, Unit } from "./unit.js";
import { Op } from "./wasm/instructions.js";
import type { Func } from "./wasm/module.js";

const ASC_NAMES = /~lib\/|~start/;
/** No policy reads this global, so an optimiser removes it. */
const UNOPTIMISED_NAME = `~lib/${SDK}/host/constants/IMPORTS_VERSION`;
const COLLECTOR_NAMES = /~lib\/rt\/(tlsf|tcms|itcms)\//;

interface AscMap {
  json: string;
  /** The author's files, by asc's names for them. */
  files: Map<string, { path: string; text: string }>;
}

/** C's `abort` has no parameters. */
function isAscAbort({ imported, params }: Func): boolean {
  return imported?.module === "env" && imported.name === "abort" && params.length === 4;
}

function growsMemory({ code }: Func): boolean {
  return code.some(({ op }) => op === Op.MemoryGrow);
}

function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];
}

/** A map is a courtesy, so a damaged one is passed over. */
function readMap(file: string, json: string): AscMap | undefined {
  try {
    const { sources, sourcesContent } = JSON.parse(json) as Record<string, string[]>;
    const own = sources.filter(isOwn);
    // The names start from the folder where asc ran, which the map does not give.
    const folders = [...foldersFrom(dirname(resolve(file))), resolve()];
    const folder = folders.find((one) => own.every((name) => existsSync(resolve(one, name))));
    const files = own.map((name) => {
      const text = sourcesContent[sources.indexOf(name)].toString();
      return [name, { path: resolve(folder ?? folders[0], name), text }] as const;
    });
    return { json, files: new Map(files) };
  } catch {
    return undefined;
  }
}

/** Parses the sources in the map as the build would have, for what the module no longer shows. */
async function checkDurations(file: string, { files }: AscMap): Promise<void> {
  const [{ runCompiler }, { findOverflow }] = await Promise.all([
    import("./compile.js"),
    import("./durations.js"),
  ]);
  const paths = [...files.values()].map(({ path }) => path);
  if (paths.length === 0) return;
  const sources = new Sources(paths[0]);
  for (const { path, text } of files.values()) sources.read.set(path, text);
  let offence: Offence | undefined;
  const afterInitialize = (program: Program): never => {
    offence = findOverflow(program);
    throw new Error("there is no need to compile");
  };
  const entries = paths.slice(1).map((path) => `./${relative(sources.folder, path)}`);
  const flags = ["--config", packagePath("asconfig.json"), ...entries];
  await runCompiler(sources, flags, [{ afterInitialize }]).catch(() => undefined);
  if (!offence) return;
  const { source, line, reason } = offence;
  const path = resolve(sources.folder, source.normalizedPath);
  throw new InputError(reason, { file: shownBeside(file, path), line });
}

async function locatorOf(file: string, json: string | null): Promise<Locator> {
  const map = json === null ? undefined : readMap(file, json);
  if (!map) return () => undefined;
  await checkDurations(file, map);
  const shown = (name: string): string => shownBeside(file, map.files.get(name)?.path ?? name);
  return (await import("./compile.js")).locator({ shown }, map.json);
}

/** `sourceMap` is the text of the file beside it, if there is one. */
export async function buildModule(
  bytes: Uint8Array,
  file: string,
  sourceMap: string | null,
): Promise<PolicyImage> {
  const unit = new Unit(bytes, file);
  const compiled = new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>);
  const [section = new ArrayBuffer(0)] = WebAssembly.Module.customSections(compiled, "name");
  const names = Buffer.from(section).toString("latin1");
  const { functions } = unit.module;
  const isAsBuilt = names.includes(UNOPTIMISED_NAME) && !COLLECTOR_NAMES.test(names);
  const hasAllocator = ASC_NAMES.test(names) && functions.some(growsMemory);
  if (functions.some(isAscAbort) || (hasAllocator && !isAsBuilt))
    unit.refuse(`the module ${ADVICE.asconfig}`);
  if (!isAsBuilt) return buildImage(unit);
  const hasMap = unit.module.customSections.includes("sourceMappingURL");
  return buildImage(new Unit(bytes, file, await locatorOf(file, hasMap ? sourceMap : null)));
}
