/** The simulator's firmware: built on demand in a checkout, and ready-made in the package. */
import { existsSync, readFileSync } from "node:fs";
import { CHIP_NAMES, CHIPS, type ChipName } from "../chips/index.js";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";
import { replaceFile } from "../text/write.js";
import { buildLoader, buildSimulated, buildSpecShim } from "./build.js";
import { hasCompiler } from "./clang.js";
import { readSources, type Variant } from "./sources.js";

export type { Patch, Variant } from "./sources.js";

export interface Firmware {
  chip: ChipName;
  module: WebAssembly.Module;
}

const loaded = new Map<ChipName, Promise<Firmware>>();

function shippedFile(name: ChipName | "loader" | "spec"): string {
  return packagePath("dist", "firmware", `${name}.wasm`);
}

/** Tells a terminal when more than a few files are being compiled, for that takes a while. */
function progressNotice(chip: ChipName): () => void {
  let compiled = 0;
  return () => {
    if (++compiled === 5 && process.stderr.isTTY) {
      process.stderr.write(`Compiling the ${CHIPS[chip].title}'s firmware for the simulator…\n`);
    }
  };
}

export async function firmwareBytes(chip: ChipName, variant?: Variant): Promise<Uint8Array> {
  if (hasCompiler()) return buildSimulated(readSources(variant), chip, progressNotice(chip));
  if (variant || process.env.CATNAP_WASM3_DIR || !existsSync(shippedFile(chip))) {
    throw new InputError("building the simulator's firmware needs a checkout, after `npm ci`.");
  }
  return readFileSync(shippedFile(chip));
}

/** The module with which heap.ts loads a policy. With no compiler it has the package's own wasm3. */
export async function loaderBytes(): Promise<Uint8Array> {
  return hasCompiler() ? buildLoader(readSources()) : readFileSync(shippedFile("loader"));
}

/** The shim that `catnap test` runs a policy on. */
export async function specBytes(): Promise<Uint8Array> {
  if (!hasCompiler()) return readFileSync(shippedFile("spec"));
  return buildSpecShim(readSources({}, ["host-c/spec"]), progressNotice("esp32s3"));
}

export async function buildFirmware(chip: ChipName, variant?: Variant): Promise<Firmware> {
  const bytes = await firmwareBytes(chip, variant);
  return { chip, module: new WebAssembly.Module(bytes as BufferSource) };
}

/** The firmware as it stands, compiled once in a process. */
export function loadFirmware(chip: ChipName): Promise<Firmware> {
  const firmware = loaded.get(chip) ?? buildFirmware(chip);
  loaded.set(chip, firmware);
  return firmware;
}

/** Puts every chip's firmware where the package ships it. */
export async function writeFirmware(): Promise<void> {
  for (const chip of CHIP_NAMES) {
    replaceFile(shippedFile(chip), await firmwareBytes(chip));
  }
  replaceFile(shippedFile("loader"), await loaderBytes());
  replaceFile(shippedFile("spec"), await specBytes());
}
