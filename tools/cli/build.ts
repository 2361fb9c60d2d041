import { readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import type { Command } from "commander";
import { LIMITS } from "../abi/constants.js";
import { InputError } from "../errors.js";
import { IMAGE_EXTENSION, isImage, type PolicyImage } from "../image/index.js";
import { fileError } from "../text/read.js";
import { formatSettingValue } from "../text/units.js";
import { replaceFile } from "../text/write.js";

interface Options {
  output?: string;
}

export function register(program: Command): void {
  program
    .command("build")
    .description("compile a policy into an image")
    .argument("<policy>", "a shipped policy's name, or a .ts, .wasm or .wat file")
    .option("-o, --output <file>", "where to write it (default: NAME.catnap)")
    .action(build);
}

async function build(policy: string, { output }: Options): Promise<void> {
  const { loadPolicy } = await import("../build/index.js");
  const image = await loadPolicy(policy);
  const file = output ?? image.name.replace(/[/\\:]/g, "_") + IMAGE_EXTENSION;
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
  console.log(describe(image, file));
}

/** A slip after -o must not cost a source, a board or a key. */
function isReplaceable(file: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0 || extname(file) === IMAGE_EXTENSION) return true;
  return stats.size <= LIMITS.imageBytes && isImage(readFileSync(file));
}

function describe(image: PolicyImage, file: string): string {
  const settings = image.settings.map(({ name, initial, min, max, unit }) => {
    const [shown, from, to] = [initial, min, max].map((value) => formatSettingValue(value, unit));
    return `${name} ${shown} (${from} to ${to})`;
  });
  const rows = [
    ["module", `${image.module.length} bytes, with fuel`],
    ["memory", `${image.memoryBytes} bytes, and ${image.valueStackBytes} of stack`],
    ["depth", `${image.nativeDepth} operations, without tail calls`],
    ["states", image.states.join(", ")],
    ["roles", image.roles.map(({ name }) => name).join(", ")],
    ...settings.map((setting, i) => [i === 0 ? "settings" : "", setting]),
  ];
  return [
    `${file}: ${image.name} version ${image.version}, ${image.bytes.length} bytes`,
    ...rows
      .filter(([, text]) => text !== "")
      .map(([label, text]) => `  ${label.padEnd(9)} ${text}`),
  ].join("\n");
}
