// Values that a policy publishes by name, as an application of someone's own reads them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { LIMITS } from "../../tools/abi/constants.js";
import { loadPolicy } from "../../tools/build/index.js";
import { verifyImage } from "../../tools/build/verify.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { decodeImage, encodeImage } from "../../tools/image/index.js";
import { SECOND } from "../../tools/text/units.js";
import { inlinePolicy } from "../inline-policy.js";
import { boot } from "../update/bench.js";

const APPLICATION = `#include "catnap.h"
#include "esp_log.h"

static const catnap_value_t *speed, *valve, *scan, *extra;

static void show(void) {
  ESP_LOGI("app", "speed %u valve %u scan %u=%u extra %u", (unsigned)catnap_value_load(speed),
           (unsigned)catnap_value_load(valve), (unsigned)catnap_value_load(scan),
           (unsigned)catnap_scan_interval_ms(), (unsigned)catnap_value_load(extra));
}

void app_main(void) {
  static const catnap_hooks_t hooks = {.changed = show};
  static const char *const fillers[] = {"a", "b", "c", "d", "e", "f"};
  speed = catnap_value_open("speed");
  valve = catnap_value_open("valve");
  for (unsigned i = 0; i < 6; i++) catnap_value_open(fillers[i]);
  scan = catnap_value_open("scan_ms");
  ESP_LOGI("app", "the same handle again: %d", catnap_value_open("speed") == speed);
  extra = catnap_value_open("ninth");
  catnap_value_open("a_name_of_16_chr");
  catnap_value_open(NULL);
  ESP_ERROR_CHECK(catnap_add_hooks(&hooks));
  ESP_ERROR_CHECK(catnap_start());
  catnap_value_open("speed");
}`;

/** It stores each value at its start, and traps at a press. */
function publishing(name: string, values: Record<string, number>) {
  const entries = Object.entries(values);
  const declare = entries.map(([value], i) => `const v${i} = Published.named("${value}");`);
  const start = entries.map(([, number], i) => `v${i}.store(v${i}.load() + ${number});`);
  return loadPolicy(
    inlinePolicy(name, {
      declare: declare.join("\n"),
      start: `if (cause != Cause.Fault) { ${start.join(" ")} }`,
      onEvent: "if (event.from(button)) unreachable();",
    }),
  );
}

const firmware = await buildFirmware("esp32c6", { application: { "main.c": APPLICATION } });
const policy = await publishing("first", { unread: 1, speed: 70, valve: 1, scan_ms: 5, ninth: 9 });
const shown = ({ log }) => log.findLast((line) => line.startsWith("speed"));

test("a handle follows its name through a swap, and a value that nobody stores is 0", async () => {
  const bench = await boot("xiao-c6-pulser", { firmware, policy });
  assert.equal(shown(bench), "speed 70 valve 1 scan 5=5 extra 0");
  bench.push(await publishing("second", { speed: 30 }));
  assert.equal(shown(bench), "speed 30 valve 0 scan 5=5 extra 0");
  bench.assertSound();
});

test("a policy that is stopped leaves no value behind", async () => {
  const bench = await boot("xiao-c6-pulser", { firmware, policy });
  bench.tap("button");
  bench.world.runFor(SECOND);
  assert.match(shown(bench), /^speed 0 valve 0/);
});

test("a name that cannot be opened is logged with the reason", async () => {
  const { log } = await boot("xiao-c6-pulser", { firmware, policy });
  assert.ok(log.includes("the same handle again: 1"));
  assert.deepEqual(
    log.filter((line) => line.startsWith("value ")),
    [
      "value ninth: too many",
      "value a_name_of_16_chr: bad name",
      "value : bad name",
      "value speed: catnap has started",
    ],
  );
});

test("only an image with a name of its own needs format 2", async () => {
  assert.deepEqual(decodeImage(policy.bytes).values, ["unread", "speed", "valve", "ninth"]);
  const formatOf = ({ bytes }) => bytes[4];
  assert.deepEqual([policy, await loadPolicy("keyboard-eco")].map(formatOf), [2, 1]);
});

test("the build refuses too many values, and a bad name", async () => {
  const names = Array.from({ length: LIMITS.values + 1 }, (_, i) => [`value${i}`, i]);
  await assert.rejects(publishing("many", Object.fromEntries(names)), /one value too many/);
  await assert.rejects(publishing("bad", { "Pump speed": 1 }), /names a value "Pump speed"/);
});

test("the tools and the device refuse an image whose values were edited", async () => {
  const bench = await boot("xiao-c6-pulser");
  const many = Array.from({ length: LIMITS.values + 1 }, (_, i) => `value${i}`);
  const edited = (values: string[]) => encodeImage({ ...policy, values }).bytes;
  for (const values of [many, ["twice", "twice"], ["scan_ms"], [""]])
    assert.throws(() => verifyImage(edited(values), "edited"), /value|name/);
  assert.throws(() => bench.push(edited(many)), /wrong length/);
  assert.throws(() => bench.push(edited([""])), /bad name/);
});
