/** Cross-compiles the power managers for rv32imac, the ESP32-C6's instruction set. */
import { readFileSync } from "node:fs";
import { chipFlags, compile, FAKE, make, SHIM, tool } from "../tests/c/compile.js";
import { WASM3, WASM3_FLAGS } from "../tests/c/compile.js";
import type { ChipName } from "../tools/chips/index.js";
import { COMPONENT_CMAKE } from "../tools/firmware/sources.js";
import { packagePath } from "../tools/root.js";

const PREFIX = "riscv64-unknown-elf-";
const GCC = `${PREFIX}gcc`;
const TARGET = ["-march=rv32imac", "-mabi=ilp32", "--specs=picolibc.specs"];

/** The flags of ESP-IDF and of the components that change the code. */
// prettier-ignore
const FIRMWARE_FLAGS = [
  ...TARGET, "-std=gnu17", "-Os", "-freorder-blocks", "-ffunction-sections", "-fdata-sections",
  "-fstrict-volatile-bitfields", "-fno-jump-tables", "-fno-tree-switch-conversion",
  "-malign-data=natural",
];

const source = (name: string): string => packagePath("bench", "c", name);
const flags = (chip: ChipName): string[] => [...FIRMWARE_FLAGS, ...chipFlags(chip)];

/**
 * Everything that is not counted: the fake ESP-IDF and the application. It gets a private copy of
 * the C library, so that library code is counted exactly when the power manager called it.
 */
async function buildOutside(): Promise<string> {
  const own = [packagePath("tests/c/drive.c"), source("application.c"), source("bare.c")];
  const objects = await compile(GCC, [...flags("esp32s3"), "-O2"], [...FAKE, ...own]);
  const defined = await tool(`${PREFIX}nm`, ["-gj", "--defined-only", ...objects]);
  const library = async (name: string): Promise<string> =>
    (await tool(GCC, [...TARGET, `-print-file-name=${name}`])).trim();
  const folder = (await tool(GCC, [...TARGET, "-print-multi-directory"])).trim();
  const libraries = [
    `/usr/lib/picolibc/riscv64-unknown-elf/lib/${folder}/libc.a`,
    await library("libgcc.a"),
  ];
  const inputs = [...objects, "--start-group", ...libraries, "--end-group"];
  const joined = await make("joined.o", `${PREFIX}ld`, ["-r", "-melf32lriscv", ...inputs]);
  const keep = defined.match(/^\w+$/gm)?.map((name) => `--keep-global-symbol=${name}`) ?? [];
  return make("outside.o", `${PREFIX}objcopy`, (output) => [...keep, joined, output]);
}

let outside: Promise<string> | undefined;

async function link(name: string, objects: string[], keep: string[] = []): Promise<string> {
  const layout = source("layout.ld");
  const roots = keep.map((symbol) => `-Wl,--require-defined=${symbol}`);
  const inputs = [...objects, await (outside ??= buildOutside())];
  // The default build of the C library copies byte by byte; ESP-IDF's routines copy words.
  const library = "--picolibc-buildtype=release";
  const args = [...TARGET, library, "-nostartfiles", `-T${layout}`, ...roots, ...inputs];
  return make(name, GCC, args, [readFileSync(layout)]);
}

/** The shim for a chip's pins, with wasm3. The whole public API is kept, as if it were all used. */
export async function buildCatnap(chip: ChipName, tailCalls = true): Promise<string> {
  const calls = tailCalls ? "-foptimize-sibling-calls" : "-fno-optimize-sibling-calls";
  const objects = await Promise.all([
    compile(GCC, [...flags("esp32c6"), ...WASM3_FLAGS, calls], WASM3),
    compile(GCC, flags(chip), SHIM),
  ]);
  const header = ["catnap.h", "catnap_compat.h"]
    .map((name) => readFileSync(packagePath("host-c/catnap/include", name), "utf8"))
    .join("");
  const api = [...header.matchAll(/^\w[^(\n]*\b(catnap_\w+)\(/gm)].map((match) => match[1]);
  const wrappers = readFileSync(packagePath(COMPONENT_CMAKE), "utf8").match(/__wrap_\w+/g) ?? [];
  return link("catnap", objects.flat(), [...api, ...wrappers]);
}

export async function buildBaseline(polling: boolean): Promise<string> {
  const options = [...flags("esp32c6"), `-DPOLLING=${Number(polling)}`];
  return link("baseline", await compile(GCC, options, [source("baseline.c")]));
}

/** The measured code's own bytes. The C library is left out: a firmware has it anyway. */
export async function sizeOf(program: string): Promise<{ flash: number; staticRam: number }> {
  const table = await tool(`${PREFIX}size`, ["-A", program]);
  const bytes = (section: string): number =>
    Number(new RegExp(`^\\.${section} +(\\d+)`, "m").exec(table)?.[1] ?? 0);
  return {
    flash: bytes("measured") + bytes("measured_data"),
    staticRam: bytes("measured_data") + bytes("measured_bss"),
  };
}
