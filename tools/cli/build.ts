import { readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { Command } from "commander";
import { LIMITS } from "../abi/constants.js";
import { InputError, warn } from "../errors.js";
import type { MeasuredImage } from "../firmware/heap.js";
import { IMAGE_EXTENSION, isImage } from "../image/index.js";
import { fileError } from "../text/read.js";
import { formatSettingValue } from "../image/settings.js";
import { replaceFile } from "../text/write.js";

const JSON_FORMAT = 1;

interface Options {
  output?: string;
  json?: boolean;
}

export const command = new Command("build")
  .description("compile a policy into an image")
  .argument("<policy>", "a shipped policy's name, or a .ts, .wasm or .wat file")
  .option(
    "-o, --output <file>",
    "where to write it (default: the policy's file name, as NAME.catnap)",
  )
  .option("--json", "print what was built as one line of JSON")
  .action(build);

async function build(policy: string, { output, json }: Options): Promise<void> {
  const { loadPolicy, policyFile } = await import("../build/index.js");
  const { policyName } = await import("../build/sources.js");
  const { DEFAULT_HEAP_BUDGET, heapWarning, measureHeap } = await import("../firmware/heap.js");
  const image = await measureHeap(await loadPolicy(policy));
  // Named as its source is, the image finds the same .check file beside it.
  const name = image.origin ? policyName(policyFile(policy)) : image.name;
  const file = output ?? name.replace(/[/\\:*?"<>|]/g, "_") + IMAGE_EXTENSION;
  if (file.trim() === "") throw new InputError("-o needs a file's name.");
  try {
    if (!isReplaceable(file)) {
      throw new InputError("this is not an image, so it is not replaced. Name another file.", {
        file,
      });
    }
    replaceFile(file, image.bytes);
  } catch (error) {
    throw fileError(error, file, "write the image");
  }
  const warning = heapWarning(image);
  if (json) console.log(JSON.stringify(toJson(image, file, DEFAULT_HEAP_BUDGET, warning)));
  else console.log(describe(image, file, DEFAULT_HEAP_BUDGET));
  if (warning) warn(warning);
}

/** A mistyped -o must not overwrite a source, a board or a key. */
function isReplaceable(file: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0 || extname(file) === IMAGE_EXTENSION) return true;
  return stats.size <= LIMITS.imageBytes && isImage(readFileSync(file));
}

function toJson(image: MeasuredImage, file: string, heapBudget: number, warning?: string): object {
  return {
    format: JSON_FORMAT,
    file,
    name: image.name,
    version: image.version,
    image_bytes: image.bytes.length,
    module_bytes: image.module.length,
    memory_bytes: image.memoryBytes,
    stack_bytes: image.valueStackBytes,
    depth: image.nativeDepth,
    heap_bytes: image.heapBytes,
    heap_budget_bytes: heapBudget,
    states: image.states,
    roles: image.roles.map(({ name }) => name),
    settings: image.settings.map(({ name }) => name),
    warnings: warning ? [warning] : [],
  };
}

function describe(image: MeasuredImage, file: string, heapBudget: number): string {
  const settings = image.settings.map(({ name, initial, min, max, unit }) => {
    const [shown, from, to] = [initial, min, max].map((value) => formatSettingValue(value, unit));
    return `${name} ${shown} (${from} to ${to})`;
  });
  const rows = [
    ["module", `${image.module.length} bytes, with fuel`],
    ["memory", `${image.memoryBytes} bytes, and ${image.valueStackBytes} of stack`],
    ["depth", `${image.nativeDepth} operations, without tail calls`],
    ["heap", `${image.heapBytes} bytes, of a default budget of ${heapBudget}`],
    ["states", image.states.join(", ")],
    ["roles", image.roles.map(({ name }) => name).join(", ")],
    ["values", image.values.join(", ")],
    ...settings.map((setting, i) => [i === 0 ? "settings" : "", setting]),
  ];
  return [
    `${file}: ${image.name} version ${image.version}, ${image.bytes.length} bytes`,
    ...rows
      .filter(([, text]) => text !== "")
      .map(([label, text]) => `  ${label.padEnd(9)} ${text}`),
  ].join("\n");
}
