import assert from "node:assert/strict";
import { test } from "node:test";
import { Psa } from "../../tools/sim/chip/psa.js";
import { swapOften } from "./swaps.js";

test("1,000 swaps, with refusals and faults among them, leak nothing", async () => {
  const { bench, grownBytes } = await swapOften(1000);
  const { changes, faults } = bench.status();
  assert.deepEqual([changes, faults, bench.device.signals.boots], [1100, 50, 1]);
  assert.equal(grownBytes, 0);
  assert.equal(bench.device.chip.find(Psa).state.keys.size, 0);
  bench.assertSound();
});
