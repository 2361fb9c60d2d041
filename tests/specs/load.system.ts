// The ways in which a spec names its policy.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { runSpec } from "../../tools/spec/index.js";
import { failuresOf, folder, IMPORTS, save, TESTING } from "./project.js";

const dimmer = (duty: number) =>
  `${IMPORTS} const lamp = Output.named("lamp"); export function start(): void { lamp.set(${duty}); } export function onEvent(): void {}`;
const lights = (policy: string, duty: number) =>
  `it("lights", () => { Device.load(${policy}); Device.boot(); expect(Device.duty("lamp")).toBe(${duty}); });`;

test("Device.load takes a source, an image, a shipped policy or the spec itself", async () => {
  const source = save("my lamp/dimmer.ts", dimmer(40));
  writeFileSync(join(folder, "dimmer.catnap"), (await loadPolicy(source)).bytes);
  const spec = save(
    "specs/kinds.spec.ts",
    TESTING + dimmer(70),
    lights('"../my lamp/dimmer.ts"', 40),
    lights('"../dimmer.catnap"', 40),
    lights("", 70),
    'it("ships", () => { Device.load("keyboard"); Device.boot(); expect(Device.state).toBe("ACTIVE"); });',
  );
  const files = new Set<string>();
  assert.deepEqual(await failuresOf(spec, { onFile: (path) => files.add(path) }), []);
  assert.ok(files.has(source));
  assert.deepEqual(await failuresOf(spec, { edits: new Map([[source, dimmer(41)]]) }), [
    "kinds.spec.ts:2: expected 40, but saw 41",
  ]);
});

test("a wrong name is refused at its line", async () => {
  for (const [name, reason] of [
    ["pulsar", /no shipped policy is named "pulsar". Did you mean "pulser"/],
    ["./absent.ts", /absent\.ts.*no such file/i],
  ] as const) {
    const file = save("wrong.spec.ts", TESTING, lights(`"${name}"`, 0));
    await assert.rejects(runSpec(file), { reason, place: { file, line: 2 } });
  }
});

test("a spec that imports a missing entry point has that file built as it is", async () => {
  const file = save("half.ts", IMPORTS, "function start(): void {}");
  const spec = save(
    "half.spec.ts",
    `${TESTING} import { onEvent, start } from "./half";`,
    'it("installs", () => Device.install(start, onEvent));',
  );
  await assert.rejects(runSpec(spec), { reason: /start/, place: { file } });
});
