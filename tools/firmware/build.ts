/** What goes into each of the modules that are made from the firmware's C. */
import type { ChipName } from "../chips/index.js";
import { buildModule } from "./module.js";
import { closureOf, COMPONENT_CMAKE, isApplication, type Sources, unitsOf } from "./sources.js";

const ENGINE = "host-c/catnap/src/runtime/engine.c";
const IMAGE = "host-c/catnap/src/base/image.c";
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

/** For a module whose memory and function pointers are used from outside. */
const FIXED_MEMORY = ["--initial-heap=65536", "--no-growable-memory", "--export-table"];

/** Far more than any image can need. */
const LOADER_BUDGET = `-DCONFIG_CATNAP_HEAP_BUDGET=${64 << 20}`;

/** host-c/spec takes the place of these. It shares only embedded.c with the simulator. */
const NOT_UNDER_SPECS =
  /^host-c\/(sim\/(?!src\/embedded\.c)|catnap\/src\/(update\/|drivers\/store\.c))/;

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
      ...FIXED_MEMORY,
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

/** The shim with host-c/spec as its application. It is an S3's, which has the most pins. */
export function buildSpecShim(
  sources: Sources,
  onCompile?: (unit: string) => void,
): Promise<Uint8Array> {
  const wrapped = ["catnap_engine_call", "catnap_trace", "m3_LinkRawFunctionEx"];
  const calls = ["record_activity", "emergency_stop", "user_store", "state_name"];
  return buildModule(sources, {
    chip: "esp32s3",
    units: unitsOf(sources).filter((unit) => !NOT_UNDER_SPECS.test(unit)),
    // The stack that a policy needs depends on the chip, which a spec does not name.
    flags: { [IMAGE]: ["-DCONFIG_CATNAP_TASK_STACK=UINT32_MAX"] },
    exports: ["__stack_pointer", ...calls.map((name) => `catnap_${name}`)],
    link: [...FIXED_MEMORY, ...wrapped.map((name) => `--wrap=${name}`)],
    onCompile,
  });
}
