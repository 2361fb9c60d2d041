// Firmware with the updater, the radio or both left out. Their files are not compiled at all.
import assert from "node:assert/strict";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { Trace } from "../../tools/abi/trace.js";
import { loadPolicy } from "../../tools/build/index.js";
import { buildFirmware, type Variant } from "../../tools/firmware/index.js";
import * as ask from "../../tools/link/operations.js";
import { packagePath } from "../../tools/root.js";
import { loadScenario } from "../../tools/scenario/load.js";
import { runScenario } from "../../tools/scenario/run.js";
import { SECOND } from "../../tools/text/units.js";
import { boot, variant } from "../update/bench.js";

const CALLS_OF = {
  CATNAP_RADIO: /^esp_(now|wifi|event)_/,
  CATNAP_UPDATES: /^(psa_|esp_partition_|usb_serial_jtag_(driver|read|write))/,
};

const build = (...without: NonNullable<Variant["without"]>) =>
  buildFirmware("esp32c6", { without });

async function play(name: string, firmware) {
  const scenario = await loadScenario(packagePath("scenarios", `${name}.scenario`), {});
  assert.deepEqual(runScenario(scenario, firmware).result.failures, []);
}

for (const without of [[], ["CATNAP_RADIO"], ["CATNAP_UPDATES"], Object.keys(CALLS_OF)]) {
  test(`without [${without}] the pulser works, and calls only what it has`, async () => {
    const firmware = await build(...without);
    const calls = WebAssembly.Module.imports(firmware.module).map(({ name }) => name);
    for (const [option, pattern] of Object.entries(CALLS_OF))
      assert.equal(
        calls.some((name) => pattern.test(name)),
        !without.includes(option),
        option,
      );
    for (const name of ["wait-for-release", "emergency-stop", "after-a-crash"])
      await play(`pulser/${name}`, firmware);
  });
}

test("without the radio, pushes by USB work, and what needs the radio is refused", async () => {
  const bench = await boot("xiao-c6-pulser", { firmware: await build("CATNAP_RADIO") });
  bench.install(variant(await loadPolicy("pulser"), "new"));
  assert.equal(bench.traced(Trace.PolicyConfirmed).length, 1);
  const tower = await loadPolicy("tower");
  assert.throws(() => bench.push(tower), /needs CONFIG_CATNAP_RADIO/);
  const pairing = ask.pair("02:00:00:00:00:09", new Uint8Array(16), true);
  assert.throws(() => bench.link.run(pairing), /CONFIG_CATNAP_RADIO is off/);
  assert.equal(bench.status().policy, "new");
  bench.assertSound();
});

test("without the updater, a sensor reports, and a faulty policy is started again", async () => {
  const firmware = await build("CATNAP_UPDATES");
  await play("sensor/retries", firmware);
  const policy = await loadPolicy(packagePath("tests", "policies", "endless-loop.wat"));
  const bench = await boot("xiao-c6-pulser", { firmware, policy });
  bench.world.runFor(10 * SECOND);
  assert.equal(bench.traced(Trace.Fault).length, 3);
  assert.equal(bench.traced(Trace.Guard).length, 1);
  bench.assertSound();
});
