/**
 * How much heap a policy takes on a device. The firmware's own engine loads it, with no budget to
 * stop it. WebAssembly's pointers and alignments are those of both chips, so the sizes are too.
 */
import { InputError, warn } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { loaderBytes } from "./index.js";

/** The default and the largest CONFIG_CATNAP_HEAP_BUDGET. */
export const DEFAULT_HEAP_BUDGET = 32_768;
const MAX_HEAP_BUDGET = 262_144;

/** More than a catnap_image_t or a catnap_engine_t takes. */
const STRUCT_BYTES = 256;
/** Firmware before the figures were added ends at the name. */
const REFUSAL = /(needs more heap than CONFIG_CATNAP_HEAP_BUDGET)(?:=(\d+): \d+\+)?/;

export interface MeasuredImage extends PolicyImage {
  /** The smallest CONFIG_CATNAP_HEAP_BUDGET with which it loads. */
  heapBytes: number;
}

interface Loader {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  catnap_image_open(image: number, bytes: number, size: number): number;
  catnap_engine_load(engine: number, image: number, imports: number): number;
  catnap_imports: WebAssembly.Global;
  wasm3_heap_peak(): number;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** The module is compiled once in a process. Each measurement gets a heap of its own. */
async function newLoader(): Promise<Loader> {
  compiled ??= loaderBytes().then((bytes) => new WebAssembly.Module(bytes as BufferSource));
  const module = await compiled;
  // Loading runs none of the policy, so none of these is called.
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = (): number => 0;
  }
  return new WebAssembly.Instance(module, imports).exports as unknown as Loader;
}

/** Throws an InputError if no budget would let a device load the image. */
export async function measureHeap(image: PolicyImage): Promise<MeasuredImage> {
  const loader = await newLoader();
  const sizes = [image.bytes.length, STRUCT_BYTES, STRUCT_BYTES];
  const [bytes, view, engine] = sizes.map((size) => loader.malloc(size));
  new Uint8Array(loader.memory.buffer).set(image.bytes, bytes);
  const failure =
    loader.catnap_image_open(view, bytes, image.bytes.length) ||
    loader.catnap_engine_load(engine, view, loader.catnap_imports.value as number);
  if (failure !== 0) {
    const text = Buffer.from(loader.memory.buffer, failure);
    const reason = text.toString("latin1", 0, text.indexOf(0));
    throw new InputError(`no device can load the policy ${image.name}: ${reason}.`);
  }
  return { ...image, heapBytes: loader.wasm3_heap_peak() };
}

function advice(heapBytes: number): string {
  const smaller = "Make the policy smaller, with fewer functions or a table in place of code";
  return heapBytes > MAX_HEAP_BUDGET
    ? `${smaller}: the budget cannot be raised above ${MAX_HEAP_BUDGET}.`
    : `${smaller}, or build the firmware with CONFIG_CATNAP_HEAP_BUDGET=${heapBytes} or more.`;
}

/** Undefined if a device with the default budget can load it. */
export function heapWarning({ name, heapBytes }: MeasuredImage): string | undefined {
  if (heapBytes <= DEFAULT_HEAP_BUDGET) return undefined;
  return (
    `${name} needs ${heapBytes} bytes of heap, so a device with the default budget of ` +
    `${DEFAULT_HEAP_BUDGET} refuses it. ${advice(heapBytes)}`
  );
}

/** After a run that went wrong. The simulated device has given only a lower bound of the need. */
export async function warnOfHeap(image: PolicyImage): Promise<void> {
  try {
    const warning = heapWarning(await measureHeap(image));
    if (warning) warn(warning);
  } catch (error) {
    // The run has shown why the policy cannot be loaded.
    if (!(error instanceof InputError)) throw error;
  }
}

/** A device stops loading at its budget, so it gives a lower bound. This puts the whole need in. */
export async function withExactHeap(message: string, image: PolicyImage): Promise<string> {
  const found = REFUSAL.exec(message);
  if (!found) return message;
  const { heapBytes } = await measureHeap(image);
  const budget = found[2] ? `, and the budget is ${found[2]}` : "";
  const exact = `${found[1]}: it needs ${heapBytes} bytes${budget}`;
  return `${message.replace(REFUSAL, exact).replace(/\.?$/, ".")} ${advice(heapBytes)}`;
}
