/** Turns whatever names a policy into its image. */
import { existsSync, readdirSync } from "node:fs";
import { basename, extname, resolve } from "node:path";
import { InputError, quote, suggest } from "../errors.js";
import { isImage, type PolicyImage } from "../image/index.js";
import { packagePath } from "../root.js";
import { decodeText } from "../text/decode.js";
import { isPath } from "../text/paths.js";
import { readBytes, readText } from "../text/read.js";
import { digest, type DigestOf, recall, remember, type Remembered, writeEntry } from "./cache.js";
import { MAX_SOURCE_BYTES, readSource, Sources } from "./sources.js";
import { verifyImage } from "./verify.js";

/** Room for the debugging sections that other compilers leave in. */
const MAX_MODULE_BYTES = 1024 * 1024;
const MAX_MAP_BYTES = 16 * 1024 * 1024;

export interface BuiltPolicy {
  image: PolicyImage;
  /** The absolute paths of the files that it was made from. */
  files: string[];
}

export function shippedPolicies(): string[] {
  const files = readdirSync(packagePath("assembly", "policies"));
  return files
    .filter((name) => /^[a-z-]+\.ts$/.test(name))
    .map((name) => basename(name, ".ts"))
    .sort();
}

/** The file that a shipped policy's name stands for. A path stays as it is. */
export function policyFile(nameOrPath: string): string {
  if (isPath(nameOrPath)) return nameOrPath;
  const [name, shipped] = [nameOrPath.toLowerCase(), shippedPolicies()];
  if (shipped.includes(name)) return packagePath("assembly", "policies", `${name}.ts`);
  if (name !== "" && existsSync(nameOrPath)) return nameOrPath;
  const hint = existsSync(`${nameOrPath}.ts`)
    ? `Did you mean ${quote(`${nameOrPath}.ts`)}?`
    : suggest(name, shipped);
  throw new InputError(`no shipped policy is named ${quote(nameOrPath)}. ${hint}`);
}

async function cached(
  file: string,
  digestOf: DigestOf,
  build: () => Promise<Remembered>,
): Promise<BuiltPolicy> {
  let built = recall(file, digestOf);
  if (!built) remember(file, (built = await build()));
  const { image, inputs } = built;
  return { image, files: Object.keys(inputs).filter((path) => inputs[path] !== null) };
}

function digestOfText(text: string | null): string | null {
  return text === null ? null : digest(text);
}

async function compile(file: string): Promise<Remembered> {
  const sources = new Sources(file);
  const unit = await (await import("./compile.js")).compilePolicy(sources);
  const image = (await import("./build.js")).buildImage(unit);
  const inputs = [...sources.read].map(([path, text]) => [path, digestOfText(text)]);
  return { image, inputs: Object.fromEntries(inputs) };
}

function fromSource(file: string): Promise<BuiltPolicy> {
  return cached(
    file,
    (path) => digestOfText(readSource(path)),
    () => compile(file),
  );
}

/** A map that cannot be read costs only the lines in messages. */
function readSourceMap(path: string): string | null {
  try {
    return readText(path, "source map", MAX_MAP_BYTES);
  } catch {
    return null;
  }
}

function fromModule(file: string, bytes: Uint8Array, isText: boolean): Promise<BuiltPolicy> {
  const map = readSourceMap(`${file}.map`);
  const inputs = { [resolve(file)]: digest(bytes), [resolve(`${file}.map`)]: digestOfText(map) };
  return cached(
    file,
    (path) => inputs[path],
    async () => {
      const binary = isText
        ? (await import("./assemble.js")).assemble(decodeText(bytes, file), file)
        : bytes;
      const image = await (await import("./asc-module.js")).buildModule(binary, file, map);
      return { image, inputs };
    },
  );
}

/** As `loadPolicy`, and says which files to watch. */
export async function buildPolicy(nameOrPath: string): Promise<BuiltPolicy> {
  const file = policyFile(nameOrPath);
  const extension = extname(file).toLowerCase();
  const bytes = readBytes(
    file,
    "policy",
    extension === ".ts" ? MAX_SOURCE_BYTES : MAX_MODULE_BYTES,
  );
  if (isImage(bytes) || extension === ".catnap")
    return { image: verifyImage(bytes, file), files: [resolve(file)] };
  if (extension === ".wasm" || bytes.toString("latin1", 0, 4) === "\0asm")
    return fromModule(file, bytes, false);
  if (extension === ".wat") return fromModule(file, bytes, true);
  if (extension === ".ts") return fromSource(file);
  throw new InputError("this is not a policy. Give a .ts, .wasm or .wat file, or an image.", {
    file,
  });
}

/** A shipped policy's name, or the path of a `.ts`, a `.wasm`, a `.wat` or an image. */
export async function loadPolicy(nameOrPath: string): Promise<PolicyImage> {
  return (await buildPolicy(nameOrPath)).image;
}

/** For the package's build: with these beside it, `dist` runs a shipped policy with no compiler. */
export async function writeShippedImages(): Promise<void> {
  for (const file of shippedPolicies().map(policyFile)) {
    writeEntry(packagePath("dist", "build", "shipped"), file, await compile(file));
  }
}
