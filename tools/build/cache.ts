/** Keeps built images, so that the compiler is loaded only when a source or the build has changed. */
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeImage, type PolicyImage } from "../image/index.js";
import { packagePath } from "../root.js";

const FORMAT = 1;

/** Each input's path and digest. A path with none must not exist. */
export type Inputs = Record<string, string | null>;

interface Entry {
  format: number;
  toolchain: string;
  inputs: Inputs;
  image: string;
}

export function digest(contents: Uint8Array | string): string {
  return createHash("sha256").update(contents).digest("hex");
}

let fingerprint: string | undefined;

function toolchain(): string {
  if (fingerprint) return fingerprint;
  const code = ["build", "build/wasm", "abi", "image"].flatMap((part) => {
    const folder = fileURLToPath(new URL(`../${part}`, import.meta.url));
    return readdirSync(folder)
      .filter((name) => /\.[jt]s$/.test(name))
      .map((name) => join(folder, name));
  });
  const files = [...code, packagePath("asconfig.json"), packagePath("package.json")];
  return (fingerprint = digest(Buffer.concat(files.map((file) => readFileSync(file)))));
}

function entryPath(file: string): string {
  return packagePath(".cache", "policies", `${digest(resolve(file)).slice(0, 32)}.json`);
}

/** `digestOf` tells what an input is now. */
export function recall(
  file: string,
  digestOf: (path: string) => string | null,
): { image: PolicyImage; inputs: Inputs } | undefined {
  try {
    const entry = JSON.parse(readFileSync(entryPath(file), "utf8")) as Entry;
    if (entry.format !== FORMAT || entry.toolchain !== toolchain()) return undefined;
    if (Object.entries(entry.inputs).some(([path, was]) => digestOf(path) !== was))
      return undefined;
    return {
      image: decodeImage(Uint8Array.from(Buffer.from(entry.image, "base64"))),
      inputs: entry.inputs,
    };
  } catch {
    return undefined;
  }
}

export function remember(file: string, inputs: Inputs, image: PolicyImage): void {
  const entry: Entry = {
    format: FORMAT,
    toolchain: toolchain(),
    inputs,
    image: Buffer.from(image.bytes).toString("base64"),
  };
  const draft = `${entryPath(file)}.${randomUUID()}`;
  try {
    mkdirSync(packagePath(".cache", "policies"), { recursive: true });
    writeFileSync(draft, JSON.stringify(entry));
    renameSync(draft, entryPath(file));
  } catch {
    // A read-only installation builds every time.
  }
}
