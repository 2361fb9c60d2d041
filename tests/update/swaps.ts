/** Swaps policies over and over on one boot, and watches the firmware's heap. */
import assert from "node:assert/strict";
import { loadPolicy } from "../../tools/build/index.js";
import * as ask from "../../tools/link/operations.js";
import type { Firmware } from "../../tools/sim/chip/firmware.js";
import { boot, variant } from "./bench.js";

const ROUND = 20;

/** `count` is a multiple of 20. Each 20 swaps end in a refusal, a fault and a rollback as well. */
export async function swapOften(count: number, firmware?: Firmware) {
  const [tower, pulser] = [await loadPolicy("tower"), await loadPolicy("pulser")];
  const unlinkable = Buffer.from(pulser.module);
  unlinkable.write("output_sex", unlinkable.indexOf("output_set"));
  const bench = await boot("xiao-c6-pulser", { firmware, policy: tower });
  const round = () => {
    for (let swap = 0; swap < ROUND; swap++) bench.push(swap % 2 === 0 ? pulser : tower);
    assert.throws(() => bench.push(variant(pulser, "bad", { module: unlinkable })), /import/);
    bench.link.run(ask.rollback(true));
    assert.throws(() => bench.push(variant(tower, "bad", { valueStackBytes: 4 })), /overflow/);
  };
  // The heap comes last in memory, and its far end stays zero until something is put there.
  const reach = () => bench.device.chip.firmware.bytes.subarray(0, -64).findLastIndex(Boolean);
  round();
  round();
  const settled = reach();
  for (let done = 2 * ROUND; done < count; done += ROUND) round();
  return { bench, grownBytes: reach() - settled };
}
