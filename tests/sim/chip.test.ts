import { testProbes } from "./probe.js";
import { DEEP_SLEEP, MEMORIES } from "./probes/deep-sleep.js";
import { DRIVER_CALLS, DRIVERS } from "./probes/drivers.js";
import { KERNEL } from "./probes/kernel.js";
import { PADS } from "./probes/pads.js";
import { POWER } from "./probes/power.js";

await testProbes(
  [...PADS, ...DEEP_SLEEP, ...KERNEL, ...POWER, ...DRIVERS],
  MEMORIES + DRIVER_CALLS,
);
