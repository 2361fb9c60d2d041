/** Limits that the firmware's own files state, for tests that must not copy them. */
import { readFileSync } from "node:fs";
import type { ChipName } from "../../tools/chips/index.js";
import { packagePath } from "../../tools/root.js";

/** The default and the range of one of the component's options. One that is on has 1. */
export function kconfig(name: string, chip: ChipName): { value: number; min: number; max: number } {
  const entry = readFileSync(packagePath("host-c/catnap/Kconfig"), "utf8")
    .split(/^\s*config /m)
    .find((text) => `CONFIG_${text}`.startsWith(`${name}\n`));
  const forXtensa = chip === "esp32s3" && /default (\d+) if \w+_XTENSA$/m.exec(entry ?? "");
  const [, value] = forXtensa || (/default (\d+|y)$/m.exec(entry ?? "") ?? []);
  const [, min, max] = /range (\d+) (\d+)/.exec(entry ?? "") ?? [];
  return { value: value === "y" ? 1 : Number(value), min: Number(min), max: Number(max) };
}

/** What the shim reckons that a policy needs on the S3. */
export function stackRule(): { bytesPerOperation: number; reserve: number } {
  const header = readFileSync(packagePath("host-c/catnap/src/base/stack.h"), "utf8");
  return {
    bytesPerOperation: Number(/XTENSA\n#define CATNAP_STACK_PER_OPERATION (\d+)/.exec(header)?.[1]),
    reserve: Number(/#define CATNAP_STACK_RESERVE (\d+)/.exec(header)?.[1]),
  };
}
