import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import { applyPatch, readSources } from "../../tools/firmware/sources.js";
import { packagePath } from "../../tools/root.js";
import { Device } from "../../tools/sim/device.js";
import { World } from "../../tools/sim/world.js";
import { SECOND } from "../../tools/text/units.js";

for (const name of ["leaf-s3-keyboard", "xiao-c6-pulser"]) {
  test(`the model has every call that the firmware of ${name} makes`, async () => {
    const board = loadBoard(name);
    const firmware = await loadFirmware(board.chip);
    const { chip } = new Device(new World(), { board, firmware, policy: new Uint8Array() });
    const modelled = chip.peripherals.flatMap(({ imports = {} }) => Object.keys(imports));
    const missing = WebAssembly.Module.imports(firmware.module).filter(
      (call) => call.module === "env" && !modelled.includes(call.name),
    );
    assert.deepEqual(missing, []);
    assert.equal(new Set(modelled).size, modelled.length, "two peripherals have one call");
  });
}

test("no firmware source can tell that it is simulated", () => {
  for (const [path, text] of readSources()) {
    if (/^host-c\/(?!sim\/)/.test(path)) assert.doesNotMatch(text, /__wasm|SIMULATOR|\bsim_/, path);
  }
});

test("the model's configuration is that of sdkconfig.defaults", () => {
  const header = readSources().get("host-c/sim/include/sdkconfig.h");
  const defaults = readFileSync(packagePath("sdkconfig.defaults"), "utf8");
  for (const option of ["FREERTOS_HZ", "FREERTOS_IDLE_TIME_BEFORE_SLEEP", "ESP_TASK_WDT_PANIC"]) {
    const value = new RegExp(`^CONFIG_${option}=(.+)$`, "m").exec(defaults)[1].replace("y", "1");
    assert.match(header, new RegExp(`CONFIG_${option} +${value}\n`));
  }
  assert.match(defaults, /^CONFIG_USJ_NO_AUTO_LS_ON_CONNECTION=y$/m);
});

test("a device that cannot run its policy shows none", async () => {
  const board = loadBoard("xiao-c6-pulser");
  const policy = (await loadPolicy(packagePath("tests", "safeguards", "busy-wait.wat"))).bytes;
  const device = new Device(new World(), {
    board,
    policy,
    firmware: await loadFirmware(board.chip),
  });
  device.setPower(true);
  device.world.runFor(SECOND);
  assert.deepEqual([device.signals.policy, device.signals.state], ["none", "none"]);
});

test("a patch must find its text exactly once", () => {
  const patch = { file: "a.c", find: "x", replace: "$&y" };
  assert.equal(applyPatch("1x2", patch), "1$&y2");
  assert.throws(() => applyPatch("xx", patch), /a\.c has 2 of: x/);
  assert.throws(() => applyPatch("", patch), /a\.c has 0 of: x/);
});

test("the manual lists exactly the rules that the model has", () => {
  const read = (...path: string[]) => readFileSync(packagePath(...path), "utf8");
  const names = (text: string, pattern: RegExp) =>
    [...new Set(Array.from(text.matchAll(pattern), ([, name]) => name))].sort();
  const model = readdirSync(packagePath("tools/sim/chip")).map((f) => read("tools/sim/chip", f));
  const table = read("docs", "simulator.md").split("\n## Rules")[1].split("\n## ")[0];
  assert.deepEqual(
    names(table, /^\| `([a-z-]+)`/gm),
    names(model.join(), /\b(?:violate|fail)\(\s*"([a-z-]+)"/g),
  );
});
