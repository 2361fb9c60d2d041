import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { FlashFile } from "../../tools/link/flash-file.js";
import * as ask from "../../tools/link/operations.js";
import { scratchFolder } from "../scratch.js";
import { boot, variant } from "./bench.js";

const file = join(scratchFolder(), "flash.json");

async function bootFromFile() {
  let flash!: FlashFile;
  const bench = await boot("xiao-c6-tower", {
    beforeBoot: (d) => (flash = new FlashFile(file, [d])),
  });
  return { bench, flash };
}

const { bench, flash } = await bootFromFile();
bench.push(variant(await loadPolicy("tower"), "kept"));
bench.link.run(ask.set("channel", 9));
bench.link.run(ask.pair("02:00:00:00:00:07", new Uint8Array(16), false));
flash.save();
const saved = readFileSync(file, "utf8");

function withSecondDevice(device: object): string {
  const top = JSON.parse(saved);
  return JSON.stringify({ ...top, devices: [...top.devices, device] });
}

test("the policy, settings and peers come back, also after a Windows editor", async () => {
  writeFileSync(file, `\ufeff${saved.replaceAll("\n", "\r\n")}`, "utf16le");
  const again = (await bootFromFile()).bench;
  const { policy, peers } = again.status();
  assert.deepEqual([policy, again.setting("channel"), peers], ["kept", 9, 1]);
});

test("a file that is damaged or another's is refused, and left as it is", async () => {
  const cases: [string, RegExp][] = [
    ["", /the file is empty/],
    ["\ufeff \r\n\t", /the file is empty/],
    [saved.slice(0, 1), /cut short or damaged/],
    [saved.slice(0, 500), /cut short or damaged/],
    [saved.slice(0, -1), /cut short or damaged/],
    ["\0".repeat(4096), /not text/],
    [JSON.stringify({ ...JSON.parse(saved), devices: [] }), /list of devices is damaged/],
    [saved.replace("v2/channel", "v1/channel"), /NVS entry "catnap.v1\/channel" is damaged/],
    [
      saved.replace(/channel": ".*"/, 'channel": "9000"'),
      /NVS entry "catnap.v2\/channel" is damaged/,
    ],
    [saved.replace(/(peers\/v1": ".{8})[^"]*/, "$1"), /NVS entry "catnap.peers\/v1" is damaged/],
    [saved.replace(/(peers\/v1": )"[^"]*"/, "$11"), /NVS entry "catnap.peers\/v1" is damaged/],
    [withSecondDevice({ sectors: { "policy_a/0": "" }, nvs: {} }), /sector "policy_a\/0"/],
    ['{"name": "my-package"}', /not a flash file/],
    [saved.replace('"version": 1', '"version": 2'), /has version "2"; this catnap reads 1/],
    [saved.replace('"nvs"', '"nvz"'), /list of devices is damaged/],
    [saved.replace('"Q05DT', '"'), /sector "policy_a\/0" is damaged/],
    [saved.replace(/channel": ".*"/, 'channel": 9.5'), /NVS entry "catnap.v2\/channel" is damaged/],
  ];
  for (const [text, cause] of cases) {
    writeFileSync(file, text);
    await assert.rejects(bootFromFile(), cause);
    assert.equal(readFileSync(file, "utf8"), text);
  }
});

test("a slot that is damaged inside a sound file gives way to the built-in policy", async () => {
  writeFileSync(file, saved.replace(/("Q05DT.{300}).{8}/, "$1////////"));
  const { policy, lastFault } = (await bootFromFile()).bench.status();
  assert.deepEqual([policy, lastFault], ["tower", "a slot did not pass its checks"]);
});

test("a slot whose image was edited before it was signed is refused", async () => {
  rmSync(file);
  const { bench, flash } = await bootFromFile();
  const tower = await loadPolicy("tower");
  bench.push(variant(tower, "edited", { size: 5000, nativeDepth: 1 }));
  flash.save();
  const text = readFileSync(file, "utf8");
  await assert.rejects(bootFromFile(), /in policy_a, the image gives its depth as 1/);
  assert.equal(readFileSync(file, "utf8"), text);
});
