/** With a safeguard taken out of the firmware, its fault shows. So the other tests can see it. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import type { Firmware } from "../../tools/sim/chip/firmware.js";
import { SECOND } from "../../tools/text/units.js";
import { boot, variant } from "./bench.js";
import { cutEverywhere } from "./cuts.js";
import { swapOften } from "./swaps.js";

const UPDATE = "host-c/catnap/src/update";

// One build for all, since each takes seconds. No test below depends on another's safeguard.
const unguarded = await buildFirmware("esp32c6", {
  patches: [
    {
      file: `${UPDATE}/update.c`,
      find: "catnap_trial_allows_sleep(sleep_ms)",
      replace: "(sleep_ms | 1u) != 0",
    },
    { file: `${UPDATE}/journal.c`, find: "entry->crc == crc_of(entry)", replace: "true" },
    {
      file: "host-c/catnap/src/runtime/engine.c",
      find: "const char *failure = build(engine, image, imports);",
      replace:
        "(void)wasm3_heap_calloc(1, 1); const char *failure = build(engine, image, imports);",
    },
  ],
});

test("a good update is undone after its first deep sleep, unless that sleep confirms it", async () => {
  const afterSleepAndCrash = async (firmware?: Firmware) => {
    const bench = await boot("xiao-c6-pulser", { firmware });
    bench.push(variant(await loadPolicy("pulser"), "new"));
    bench.device.emergency();
    bench.world.runFor(4 * SECOND);
    bench.tap("button");
    bench.device.reset("panic");
    return bench.status().policy;
  };
  assert.equal(await afterSleepAndCrash(), "new");
  assert.equal(await afterSleepAndCrash(unguarded), "pulser");
});

test("without its CRC, a half-written journal entry loses both policies", async () => {
  const found = /CUT="install .*third-quarter": tower came up/;
  await assert.rejects(cutEverywhere("install", "install 4:third-quarter", unguarded), found);
});

test("a leak of one byte in each load is seen", async () => {
  assert.ok((await swapOften(60, unguarded)).grownBytes > 0);
});
