/** What goes into each of the modules that are made from the firmware's C. */
import type { ChipName } from "../chips/index.js";
import { buildModule } from "./module.js";
import { closureOf, COMPONENT_CMAKE, isApplication, type Sources, unitsOf } from "./sources.js";

const ENGINE = "host-c/catnap/src/runtime/engine.c";
const PUBLIC_HEADER = "host-c/catnap/include/catnap.h";

/** host-c/sim/src watches the calls of these. */
const WRAPPED = [
  "malloc",
  "calloc",
  "realloc",
  "catnap_engine_load",
  "catnap_engine_call",
  "catnap_trace",
];

/** Far more than any image can need. */
const LOADER_BUDGET = `-DCONFIG_CATNAP_HEAP_BUDGET=${64 << 20}`;

/** The whole firmware, for the simulator. */
export function buildSimulated(
  sources: Sources,
  chip: ChipName,
  onCompile?: (unit: string) => void,
): Promise<Uint8Array> {
  const headers = [...closureOf(sources, [PUBLIC_HEADER]).values()].join("");
  const publicCalls = new Set(headers.match(/\bcatnap_\w+(?=\()/g));
  return buildModule(sources, {
    chip,
    units: unitsOf(sources),
    exports: ["app_main", "__stack_pointer", ...publicCalls],
    link: [
      "--initial-heap=65536",
      "--no-growable-memory",
      "--export-table",
      ...WRAPPED.map((name) => `--wrap=${name}`),
      ...(sources.get(COMPONENT_CMAKE)?.match(/--wrap=\w+/g) ?? []),
    ],
    onCompile,
  });
}

/** The part of the shim that loads a policy, with memory that can grow. The chip makes no difference. */
export function buildLoader(sources: Sources): Promise<Uint8Array> {
  return buildModule(sources, {
    chip: "esp32c6",
    units: unitsOf(sources).filter(
      (unit) => !unit.startsWith("host-c/sim/") && !isApplication(unit),
    ),
    flags: { [ENGINE]: [LOADER_BUDGET] },
    exports: [
      "malloc",
      "catnap_image_open",
      "catnap_engine_load",
      "catnap_imports",
      "wasm3_heap_peak",
    ],
  });
}
