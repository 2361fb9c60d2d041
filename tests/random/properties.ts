import assert from "node:assert/strict";
import fc from "fast-check";
import "../../tools/extensions/index.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import { loadScenario } from "../../tools/scenario/load.js";
import { runScenario } from "../../tools/scenario/run.js";
import { Delivery } from "./delivery.js";
import { Guarantees } from "./guarantees.js";
import { keyboardRuns, pulserRuns } from "./runs.js";

type Watcher = Guarantees | Delivery;
type Tally = Map<string, number>;

/** What the chip model and the watchers have against a scenario. */
export async function breachesOf(text: string, watchers: Watcher[], firmware?): Promise<string[]> {
  const scenario = await loadScenario("random.scenario", {}, Buffer.from(text));
  firmware ??= await loadFirmware(scenario.board.chip);
  const { failures } = runScenario(scenario, firmware, { observers: watchers }).result;
  return [...failures.map(({ seen }) => seen), ...watchers.flatMap(({ breaches }) => breaches)];
}

/** It throws with the shortest failing scenario that it could find. Else it returns what came up. */
async function holds(runs: fc.Arbitrary<string>, watch: (seen: Tally) => Watcher[], options) {
  const seen: Tally = new Map();
  const property = fc.asyncProperty(runs, async (text) => {
    const breaches = await breachesOf(text, watch(seen));
    assert.ok(breaches.length === 0, `${breaches.join("\n")}\n\n${text}\n`);
  });
  const { failed, seed, errorInstance } = await fc.check(property, options);
  assert.ok(!failed, `with seed ${seed}: ${(errorInstance as Error)?.message}`);
  return seen;
}

export function guaranteesHold(options: { seed: number; numRuns: number }): Promise<Tally> {
  return holds(pulserRuns, (seen) => [new Guarantees(seen)], options);
}

export function keysArrive(options: { seed: number; numRuns: number }): Promise<Tally> {
  return holds(keyboardRuns, (seen) => [new Guarantees(seen), new Delivery(seen)], options);
}
