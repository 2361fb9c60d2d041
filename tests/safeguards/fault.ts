/** A fault that a safeguard prevents: its scenario passes as shipped, and fails without it. */
import assert from "node:assert/strict";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { buildFirmware, loadFirmware, type Patch } from "../../tools/firmware/index.js";
import type { PolicyImage } from "../../tools/image/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { loadScenario } from "../../tools/scenario/load.js";
import type { SimResult } from "../../tools/scenario/result.js";
import { runScenario } from "../../tools/scenario/run.js";

export interface Fault {
  symptom: string;
  scenario: string;
  /** In place of the scenario's. It reaches the firmware without passing the build's checks. */
  policy?(): Promise<PolicyImage>;
  /** Says what is wrong with a run, for what a scenario cannot expect. */
  judge?(result: SimResult): string | undefined;
  without: { patches?: Patch[]; policy?(): Promise<PolicyImage>; usbHostLock?: false };
  /** What must then be reported, so that a failure for another reason does not count. */
  shows: RegExp;
}

export const PULSER = "board xiao-c6-pulser\n";
export const KEYBOARD = "board leaf-s3-keyboard\n";
export const ECO = `${KEYBOARD}policy keyboard-eco\n`;

async function failuresOf(fault: Fault, { patches, policy, usbHostLock }: Fault["without"]) {
  const scenario = await loadScenario("fault", {}, Buffer.from(fault.scenario));
  const { chip } = scenario.board;
  scenario.policy = (await (policy ?? fault.policy)?.()) ?? scenario.policy;
  const firmware = await (patches ? buildFirmware(chip, { patches }) : loadFirmware(chip));
  const { result } = runScenario(scenario, { ...firmware, usbHostLock });
  return result.passed ? (fault.judge?.(result) ?? "") : formatFailures(result);
}

export function testFaults(faults: Fault[]) {
  for (const fault of faults) {
    test(fault.symptom, async () => {
      assert.equal(await failuresOf(fault, {}), "");
      assert.match(await failuresOf(fault, fault.without), fault.shows);
    });
  }
}
