/** A symbol that nothing defines is an error at the link, unless the model has it. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { InputError } from "../../tools/errors.js";
import { buildLoader } from "../../tools/firmware/build.js";
import { firmwareBytes } from "../../tools/firmware/index.js";
import { readSources } from "../../tools/firmware/sources.js";

const refusal = (pattern: RegExp) => (error) =>
  error instanceof InputError && pattern.test(error.message);

function buildWith(declaration: string, call: string) {
  const text = `${declaration}\nvoid app_main(void) { ${call}; }`;
  return firmwareBytes("esp32c6", { application: { "main.c": text } });
}

test("an application may call what the model declares", async () => {
  const bytes = await buildWith('#include "esp_random.h"', "(void)esp_random()");
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(bytes));
  assert.ok(imports.some(({ name }) => name === "esp_random"));
});

test("an application's call of a function that nothing defines is named", async () => {
  const build = buildWith("void read_sensor(void);", "read_sensor()");
  await assert.rejects(build, refusal(/main\.c\.o: undefined symbol: read_sensor/));
});

test("a call with the wrong signature is named", async () => {
  const build = buildWith("void catnap_record_activity(int key);", "catnap_record_activity(1)");
  await assert.rejects(build, refusal(/signature mismatch: catnap_record_activity/));
});

test("a missing file of wasm3 fails the loader's link", async () => {
  const sources = readSources();
  assert.ok(sources.delete("wasm3/m3_parse.c"));
  await assert.rejects(buildLoader(sources), refusal(/undefined symbol: m3_ParseModule/));
});
