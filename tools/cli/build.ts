import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { fileError } from "../text/read.js";
import { formatSettingValue } from "../text/units.js";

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
  const { buildPolicy } = await import("../build/index.js");
  const { IMAGE_EXTENSION, isImage } = await import("../image/index.js");
  const { image, files } = await buildPolicy(policy);
  const file = output ?? image.name.replace(/[/\\:]/g, "_") + IMAGE_EXTENSION;
  try {
    if (files.some((input) => isSameFile(input, file)) && !isImage(readFileSync(file))) {
      throw new InputError("the policy is built from this file. Choose another for the image.", {
        file,
      });
    }
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, image.bytes);
  } catch (error) {
    throw fileError(error, file, "write the image");
  }
  console.log(describe(image, file));
}

function isSameFile(one: string, other: string): boolean {
  if (!existsSync(other)) return false;
  const [a, b] = [statSync(one, { bigint: true }), statSync(other, { bigint: true })];
  return a.dev === b.dev && a.ino === b.ino;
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
