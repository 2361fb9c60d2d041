/** A policy hears only of what happens after it has started. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { ModelledTower } from "../../tools/keyboard/model/tower.js";
import { SECOND } from "../../tools/text/units.js";
import { inlinePolicy } from "../inline-policy.js";
import { type Bench, boot } from "./bench.js";

const listener = await loadPolicy(
  inlinePolicy("listener", {
    declare: `const other = Setting.count("other", 0, 0, 9);`,
    start: `log("listening to {}", other.value + (button.isActive ? 1 : 0));`,
    onEvent: `log("heard event {}", event.kind);`,
  }),
);

const heardBy = ({ log }: Bench) => log.filter((line) => /listening|heard/.test(line)).slice(1);

for (const [name, lastAct] of Object.entries({
  "a frame in the air": "Radio.send(ping);",
  "a frame that could not be sent": "Radio.send(ping); Radio.send(ping);",
  "a frame that waits for the radio": "Radio.set(RadioMode.OnDemand, 6); Radio.send(ping);",
  "a setting that was cleared": "Setting.clearAll();",
})) {
  test(`${name} does not reach the policy that follows a fault`, async () => {
    const faulty = inlinePolicy(name.replaceAll(" ", "-").slice(0, 30), {
      declare: `class Ping { n: u32; } const ping: Ping = { n: 1 };
        const level = Setting.count("level", 0, 0, 9);`,
      start: `if (level.value < 9) Radio.set(RadioMode.OnDemand, 1); timer.start(2000);`,
      onEvent: `if (event.from(timer)) { ${lastAct} unreachable(); }`,
    });
    const beforeBoot = (device) => new ModelledTower(device);
    const bench = await boot("xiao-c6-pulser", { policy: listener, beforeBoot });
    bench.push(await loadPolicy(faulty));
    bench.link.set("level", 3, () => undefined);
    bench.world.runFor(5 * SECOND);
    assert.deepEqual(heardBy(bench), ["listening to 0"]);
    bench.assertSound();
  });
}

test("what happens during a swap is there at the start, and is no event", async () => {
  const watcher = inlinePolicy("watcher", { start: "ActivityTracker.watch();" });
  const bench = await boot("xiao-c6-pulser", { policy: await loadPolicy(watcher) });
  const { device, flash } = bench;
  flash.onOperation = () => device.setContact("button", true);
  bench.push(listener);
  flash.onOperation = undefined;
  bench.world.runFor(SECOND);
  device.setContact("button", false);
  bench.world.runFor(SECOND);
  const heard = bench.log.flatMap((line) => /listening.*|heard event/.exec(line) ?? []);
  assert.deepEqual(heard, ["listening to 1", "heard event"]);
});
