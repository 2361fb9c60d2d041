// A spec's ideal chip and the simulator's strict one must look the same to a policy. Steps are far
// enough apart that the timings in which they differ do not show.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Cause } from "../../tools/abi/constants.js";
import { Trace } from "../../tools/abi/trace.js";
import { loadPolicy } from "../../tools/build/index.js";
import "../../tools/extensions/index.js";
import { loadFirmware, specBytes } from "../../tools/firmware/index.js";
import { packagePath } from "../../tools/root.js";
import { loadScenario } from "../../tools/scenario/load.js";
import { runScenario } from "../../tools/scenario/run.js";
import { makeUpRoles } from "../../tools/spec/board.js";
import { ACTIONS, READINGS } from "../../tools/spec/controls.js";
import { Device } from "../../tools/spec/device.js";

const STEP_S = 10;
const folder = packagePath("tests", "specs");
const file = `${folder}/echo.ts`;
const image = await loadPolicy(file);
const shim = new WebAssembly.Module((await specBytes()) as BufferSource);
const roles = makeUpRoles({ image, file }, [folder]);

/** A scenario's step, and the same as an action of a spec. */
type Step = [line: string, verb: string, name: string, value: number];

const set = (name: string, value: number): Step => [`set ${name} ${value}`, "set", name, value];
const bit = fc.nat(14).map((place) => 1 << place);
const orders = fc.array(bit, { minLength: 1, maxLength: 5 }).map((bits) =>
  set(
    "orders",
    bits.reduce((a, b) => a | b),
  ),
);
const others = fc.constantFrom<Step>(
  ["press button", "input", "button", 1],
  ["release button", "input", "button", 0],
  ["battery 3.3V", "voltage", "battery", 3300],
  ["emergency", "emergency", "", 0],
  ["tower drop 1", "dropFrames", "", 1],
  // The reset pin cuts the chip's power.
  ["reset", "boot", "", Cause.PowerOn],
  ["reset brownout", "boot", "", Cause.BrownOut],
  set("spare", 7),
);

/** Also returns the steps that it took: a scenario cannot set anything in deep sleep. */
function inSpec(steps: Step[]) {
  const device = new Device({ shim, image, roles });
  const read = (what: string, name = "") => READINGS[what](device, name);
  const [seen, taken]: [string[], Step[]] = [[], []];
  for (const step of [["", "boot", "", Cause.PowerOn] as Step, ...steps]) {
    const [, verb, name, value] = step;
    if (verb === "set" && !device.isAwake) continue;
    ACTIONS[verb](device, name, value, Buffer.alloc(0));
    device.wait(1000 * STEP_S);
    const light = `#${Number(read("colour", "light")).toString(16).padStart(6, "0")}`;
    const pins = [read("duty", "pump"), read("duty", "lamp"), light];
    seen.push(`${device.log}${device.isAwake ? pins.join() : "asleep"}`);
    device.log = "";
    taken.push(step);
  }
  return { seen, taken };
}

async function inSimulator(steps: Step[]) {
  const lines = steps.map(([line], i) => line && `${i * STEP_S}s ${line}`);
  const text = [`board ${folder}/echo.json`, ...lines, `${steps.length * STEP_S}s end`].join("\n");
  const scenario = await loadScenario("scenario", {}, Buffer.from(text));
  const [logs, signals] = [steps.map(() => ""), steps.map(() => new Map<string, unknown>())];
  const stepAt = (us: number) => Math.floor(us / 1e6 / STEP_S);
  const observer = {
    change: (us: number, signal: string, value: unknown) =>
      signals.slice(stepAt(us)).forEach((values) => values.set(signal, value)),
    trace: (us: number, { kind, line }: { kind: Trace; line: string }) => {
      if (kind === Trace.PolicyLog) logs[stepAt(us)] += `${line}\n`;
    },
  };
  runScenario(scenario, await loadFirmware("esp32c6"), { observers: [observer] });
  return signals.map((values, i) => {
    const duties = ["pump", "lamp"].map((name) => Math.round(Number(values.get(name))));
    return (
      logs[i] + (values.get("chip") === "on" ? [...duties, values.get("light")].join() : "asleep")
    );
  });
}

test("a policy gets the same events in a spec as in the simulator, and drives the same outputs", async () => {
  const steps = fc.array(fc.oneof(orders, others), { minLength: 4, maxLength: 12 });
  const agrees = fc.asyncProperty(steps, async (chosen) => {
    const { seen, taken } = inSpec(chosen);
    assert.deepEqual(seen, await inSimulator(taken));
  });
  await fc.assert(agrees, { numRuns: 40, seed: 1, includeErrorInReport: true });
});
