/** The reference firmware, natively, under AddressSanitizer and UBSan. */
import type { ChipName } from "../../tools/chips/index.js";
import { DEFAULT_HEAP_BUDGET } from "../../tools/firmware/heap.js";
import { packagePath } from "../../tools/root.js";
import { APPLICATION, chipFlags, compile, FAKE, make, SHIM } from "./compile.js";
import { WASM3, WASM3_FLAGS } from "./compile.js";

const SANITIZE = [
  "-fsanitize=address,undefined",
  "-fno-sanitize-recover=all",
  "-gline-tables-only",
];

/**
 * No tail calls, so that there is a frame for each operation, as on Xtensa, and
 * depth.c can count them. The first flag hides clang's `musttail` from wasm3.
 */
const COUNT_FRAMES = ["-Dmusttail=no_musttail", "-finstrument-functions-after-inlining"];

/** wasm3's code is made of pointers, which are twice as wide here as on the chips. */
const HEAP_BUDGET = `-DCONFIG_CATNAP_HEAP_BUDGET=${2 * DEFAULT_HEAP_BUDGET}`;

const own = (name: string): string => packagePath("tests", "c", name);

/** What depends on the chip is built for it; the rest is built once. */
export async function buildNative(chip: ChipName): Promise<string> {
  const flags = (target: ChipName): string[] => [...SANITIZE, HEAP_BUDGET, ...chipFlags(target)];
  const engine = [...flags("esp32s3"), ...WASM3_FLAGS];
  const [operations] = WASM3.filter((file) => file.endsWith("m3_compile.c"));
  const others = WASM3.filter((file) => file !== operations);
  const objects = await Promise.all([
    compile("clang", [...engine, "-O1", ...COUNT_FRAMES], [operations]),
    compile("clang", engine, others),
    compile("clang", flags("esp32s3"), [...FAKE, ...APPLICATION]),
    compile("clang", flags("esp32s3"), ["drive.c", "api.c", "depth.c"].map(own)),
    compile("clang", flags(chip), SHIM),
  ]);
  return make("native", "clang", [...SANITIZE, "-Wl,--wrap=catnap_engine_call", ...objects.flat()]);
}
