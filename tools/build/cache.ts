/** Keeps built images, so that the compiler is loaded only when a source or the build has changed. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { PolicyImage } from "../image/index.js";
import type { Origin } from "../image/origin.js";
import { packagePath } from "../root.js";
import { replaceFile } from "../text/write.js";
import { shownBeside } from "./sources.js";
import { verifyImage } from "./verify.js";

const FORMAT = 2;
const CACHE = packagePath(".cache", "policies");
/** Only the compiled tools have it, and it is made with them. */
const SHIPPED = fileURLToPath(new URL("shipped", import.meta.url));

/** Each input's path and digest. A path with none must not exist. */
export type Inputs = Record<string, string | null>;

/** Tells what an input is now. */
export type DigestOf = (path: string) => string | null;

export interface Remembered {
  image: PolicyImage;
  inputs: Inputs;
}

interface Entry {
  format: number;
  toolchain: string;
  inputs: Inputs;
  image: string;
  origin?: Origin;
}

export function digest(contents: Uint8Array | string): string {
  return createHash("sha256").update(contents).digest("hex");
}

let fingerprint: string | undefined;

function toolchain(): string {
  if (fingerprint) return fingerprint;
  const code = ["build", "abi", "image"].flatMap((part) => {
    const folder = fileURLToPath(new URL(`../${part}`, import.meta.url));
    return readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => /\.[jt]s$/.test(name))
      .map((name) => join(folder, name));
  });
  const files = [...code, packagePath("asconfig.json"), packagePath("package.json")];
  return (fingerprint = digest(Buffer.concat(files.map((file) => readFileSync(file)))));
}

/** Paths are kept from the package's folder, so that the shipped entries hold wherever it is. */
function entryName(file: string): string {
  return `${digest(portable(file)).slice(0, 32)}.json`;
}

function portable(path: string): string {
  return relative(packagePath(), path).replaceAll("\\", "/");
}

function renamed(inputs: Inputs, rename: (path: string) => string): Inputs {
  return Object.fromEntries(Object.entries(inputs).map(([path, was]) => [rename(path), was]));
}

/** A copy, with the file of every place in it renamed. */
function withFiles(
  origin: Origin | undefined,
  rename: (file: string) => string,
): Origin | undefined {
  const revive = (key: string, value: string): unknown => (key === "file" ? rename(value) : value);
  return origin && (JSON.parse(JSON.stringify(origin), revive) as Origin);
}

function readEntry(folder: string, file: string, digestOf: DigestOf): Remembered | undefined {
  try {
    const entry = JSON.parse(readFileSync(join(folder, entryName(file)), "utf8")) as Entry;
    if (entry.format !== FORMAT) return undefined;
    if (folder !== SHIPPED && entry.toolchain !== toolchain()) return undefined;
    const inputs = renamed(entry.inputs, (path) => resolve(packagePath(), path));
    if (Object.entries(inputs).some(([path, was]) => digestOf(path) !== was)) return undefined;
    const image = verifyImage(Buffer.from(entry.image, "base64"), file);
    const origin = withFiles(entry.origin, (path) =>
      shownBeside(file, resolve(packagePath(), path)),
    );
    return { image: { ...image, origin }, inputs };
  } catch {
    return undefined;
  }
}

export function recall(file: string, digestOf: DigestOf): Remembered | undefined {
  return readEntry(SHIPPED, file, digestOf) ?? readEntry(CACHE, file, digestOf);
}

export function writeEntry(folder: string, file: string, { image, inputs }: Remembered): void {
  const entry: Entry = {
    format: FORMAT,
    toolchain: toolchain(),
    inputs: renamed(inputs, portable),
    image: Buffer.from(image.bytes).toString("base64"),
    origin: withFiles(image.origin, portable),
  };
  replaceFile(join(folder, entryName(file)), JSON.stringify(entry));
}

export function remember(file: string, built: Remembered): void {
  try {
    writeEntry(CACHE, file, built);
  } catch {
    // A read-only installation builds every time.
  }
}
