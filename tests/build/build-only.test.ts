// Names and function objects serve only the declarations, and take none of a policy's memory.
import assert from "node:assert/strict";
import { test } from "node:test";
import { build } from "../../tools/index.js";
import { run, save } from "./authoring.js";

const IMPORT = 'import { log, Machine, Output, Setting, State } from "catnap-esp32/assembly";';

test("more actions than a policy's memory could hold objects for take none of it", async () => {
  const actions = Array.from({ length: 140 }, (_, i) => `Machine.onEnter(() => { sum += ${i}; });`);
  const text = `${IMPORT} let sum = 0; const led = Output.named("status_led");
    ${actions.join("\n")} State.named("ON").onEnter(() => led.set(sum == 9730 ? 100 : 0));`;
  assert.equal((await build(save(text))).memoryBytes, 8);
  await run(save(text), "1s expect status_led 100");
});

test("a text that is both a name and a log line is still logged", async () => {
  const text = `${IMPORT} const SHARED = "patience";
    Setting.timeout("warm_up", 5000); Setting.timeout(SHARED, 5000);
    State.named("ON").onEnter(() => log("warm_up")).onEnter(() => log(SHARED));`;
  await run(save(text), '1s expect log "warm_up"\n1s expect log "patience"');
});
