/** Finds as-pect, which only those who run specs have installed, and the little of it that we use. */
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";

interface Reflected {
  negated: boolean;
  stringify(options: object): string;
}

export interface TestNode {
  name: string;
  /** 0 for a test, 1 for a group. */
  type: number;
  ran: boolean;
  pass: boolean;
  message: string | null;
  stackTrace: string | null;
  actual: Reflected | null;
  expected: Reflected | null;
  logs: Reflected[];
  children: TestNode[];
}

export interface TestContext {
  rootNode: TestNode;
  errors: { message: string; stackTrace: string }[];
  snapshots: { values: Map<string, string> };
  createImports(imports: WebAssembly.Imports): WebAssembly.Imports;
  run(instance: unknown): void;
}

export interface AsPect {
  /** The AssemblyScript file that defines `describe`, `it` and `expect`. */
  library: string;
  transform: unknown;
  newContext(binary: Uint8Array): TestContext;
  instantiate(
    module: WebAssembly.Module,
    imports: WebAssembly.Imports,
  ): Promise<{ exports: unknown }>;
}

/** The folder of an installed package. Node cannot resolve these: they export no manifest. */
function findPackage(name: string, from: string): string | undefined {
  const folders = createRequire(from).resolve.paths(name) ?? [];
  const found = folders.map((folder) => join(folder, name)).find(existsSync);
  return found && realpathSync(found);
}

function missing(): never {
  throw new InputError(
    "specs need @as-pect/cli 8.1.0. Run `npm install` in a project that `catnap new` made.",
  );
}

export async function loadAsPect(spec: string): Promise<AsPect> {
  // Beside this package if it is there, so that both use one copy of the compiler.
  const cli =
    findPackage("@as-pect/cli", packagePath("package.json")) ??
    findPackage("@as-pect/cli", resolve(spec)) ??
    missing();
  const part = (name: string, owner: string, file: string): string =>
    join(findPackage(name, join(owner, "index.js")) ?? missing(), file);
  const corePath = part("@as-pect/core", cli, "lib/index.js");
  const paths = [
    corePath,
    part("@as-pect/transform", cli, "lib/index.js"),
    part("@assemblyscript/loader", dirname(corePath), "index.js"),
  ];
  const [core, transform, loader] = await Promise.all(
    paths.map((path) => import(pathToFileURL(path).href)),
  );
  const library = part("@as-pect/assembly", cli, "assembly/index.ts");
  return {
    library,
    transform: new transform.default(),
    newContext: (binary) => new core.TestContext({ binary, reporter: new core.EmptyReporter() }),
    instantiate: loader.instantiate,
  };
}
