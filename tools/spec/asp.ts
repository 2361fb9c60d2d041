/**
 * Lets as-pect's own command, `asp`, run specs on the shim. Its configuration is passed through
 * `withCatnap`, and assembly/testing/asconfig.json gives its compiler this module as a transform.
 */
import { createRequire } from "node:module";
import { relative, resolve } from "node:path";
import { Parser, type Program, SourceKind } from "assemblyscript";
import type { Command } from "commander";
import { SDK, Sources } from "../build/sources.js";
import { supplyEntryPoints } from "../build/supplied.js";
import { InputError, quote } from "../errors.js";
import { libraryFile } from "./as-pect.js";
import { filterTests, type Keeps } from "./filter.js";
import type { Calls } from "./firmware.js";
import type { SpecExports } from "./module.js";
import { runCompiled } from "./run.js";
import { Runner } from "./runner.js";

interface Config {
  entries?: string[];
  include?: string[];
  instantiate?(
    memory: WebAssembly.Memory,
    createImports: (imports: WebAssembly.Imports) => WebAssembly.Imports,
    instantiate: (
      binary: Uint8Array,
      imports: WebAssembly.Imports,
    ) => Promise<{ exports: unknown }>,
    binary: Uint8Array,
  ): Promise<unknown>;
}

/** `asp` compiles a spec and runs it before it starts on the next. */
let latest: Program | undefined;

export default class CatnapTransform {
  afterParse(parser: Parser): void {
    if (!(parser instanceof Parser))
      refuse("asp and catnap must share one copy of assemblyscript. See docs/specs.md.");
    supplyEntryPoints(parser, true);
  }

  afterInitialize(program: Program): void {
    latest = program;
  }
}

/** The compiler under `asp` names each file from the working folder. */
class AspSources extends Sources {
  override readonly folder = resolve(".");
  override readonly entryName: string;

  constructor({ sources }: Program) {
    const { normalizedPath } = sources.find(
      ({ sourceKind, internalPath }) =>
        sourceKind === SourceKind.UserEntry && !internalPath.startsWith("~lib/"),
    )!;
    super(resolve(normalizedPath));
    this.entryName = normalizedPath;
  }
}

function refuse(message: string): never {
  console.error(`catnap: ${message}`);
  process.exit(2);
}

function regexOf(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch {
    refuse(`${quote(pattern)} is not a regular expression.`);
  }
}

/** as-pect 8.1.0 forgets that `-t` and `-g` take a value, so its command line is parsed again. */
function repairArguments(): { files: string[]; keeps: Keeps } {
  const { program } = createRequire(process.argv[1])("commander") as { program: Command };
  const files = program.args;
  for (const option of program.options)
    if (option.long === "--test" || option.long === "--group") option.required = true;
  program.parse(process.argv);
  files.splice(0, Infinity, ...program.args);
  // The compiler loses the "./" of a transform's path if its configuration's path is relative.
  program.setOptionValue("asConfig", resolve(program.opts().asConfig));
  const [test, group] = [program.opts().test, program.opts().group].map(regexOf);
  return { files, keeps: (name, isGroup) => (isGroup ? group : test).test(name) };
}

/** as-pect shows a failure's message only if `abort` was given it. */
function reportErrors(imports: WebAssembly.Imports, calls: Calls, runner: Runner): Calls {
  const abort = imports.env.abort as (message: number, ...place: number[]) => void;
  const reporting = Object.entries(calls).map(([name, call]) => [
    name,
    (...args: never[]) => {
      try {
        return call(...args);
      } catch (error) {
        abort(runner.newString((error as Error).message), 0, 0, 0);
        throw error;
      }
    },
  ]);
  return Object.fromEntries(reporting);
}

/** Files on the command line take the place of `entries`. It is an error if no test runs. */
export function withCatnap(config: Config): Config {
  const { files, keeps } = repairArguments();
  let tests = 0;
  process.on("exit", (status) => {
    if (status === 0 && tests === 0) refuse("no test matches.");
  });
  return {
    ...config,
    entries: files.length > 0 ? [] : config.entries,
    include: [...(config.include ?? []), relative(".", libraryFile()).replaceAll("\\", "/")],
    async instantiate(memory, createImports, instantiate, binary) {
      if (!latest) refuse(`as-pect.asconfig.json must extend "${SDK}/testing/asconfig.json".`);
      const spec = {
        binary,
        program: latest,
        sources: new AspSources(latest),
        locate: () => undefined,
      };
      const { setups } = await runCompiled(spec, {
        keeps: (path, isGroup) => keeps(path.at(-1)!, isGroup),
      }).catch((error) => {
        throw error instanceof InputError ? refuse(error.message) : error;
      });
      const runner = new Runner(setups);
      const imports = createImports({ env: { memory } });
      for (const [module, calls] of Object.entries(runner.imports()))
        imports[module] = reportErrors(imports, calls, runner);
      filterTests(
        imports,
        (address) => runner.string(address),
        (name, isGroup) => keeps(name, isGroup) && (isGroup || ++tests > 0),
      );
      const instance = await instantiate(binary, imports);
      runner.spec = instance.exports as SpecExports;
      return instance;
    },
  };
}
