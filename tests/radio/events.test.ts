/** What a policy hears while the radio changes channel or restarts. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { ModelledTower } from "../../tools/keyboard/model/tower.js";
import { SECOND } from "../../tools/text/units.js";
import { inlinePolicy } from "../inline-policy.js";
import { boot } from "../update/bench.js";

const FRAME = "class Ping { n: u32; } const ping: Ping = { n: 1 };";
const TELL = `if (event.kind == EventKind.Radio) log("heard radio {}", event.value);
  if (event.kind == EventKind.Sent) log("heard sent {}", event.value);`;

let count = 0;

/** What the policy logs in 10 s beside a tower, and how many frames that gets. */
async function run(source: Parameters<typeof inlinePolicy>[1], towerChannel = 1) {
  const policy = await loadPolicy(inlinePolicy(`events-${count++}`, source));
  const beforeBoot = (device) => new ModelledTower(device).peer.setChannel(towerChannel);
  const bench = await boot("xiao-c6-pulser", { policy, beforeBoot });
  bench.world.runFor(10 * SECOND);
  bench.assertSound();
  const heard = bench.log.flatMap((line) => /heard (.*)/.exec(line)?.[1] ?? []);
  return [...heard, `${bench.device.signals["tower.frames"]} arrived`];
}

const on = (channel: number, mode = "OnDemand") => `Radio.set(RadioMode.${mode}, ${channel});`;

/** The radio is on channel 1 when `later` runs. */
const afterStart = (later: string) => ({
  declare: FRAME,
  start: `${on(1)} timer.start(1000);`,
  onEvent: `${TELL} if (event.from(timer)) { ${later} }`,
});

for (const [what, later, heard] of [
  ["another channel", on(6), ["radio 1"]],
  ["another channel and back", on(6) + on(1), ["radio 1"]],
  ["a stop and a start", `Radio.off(); ${on(1)}`, ["radio 1"]],
  ["another channel and a stop", `${on(6)} Radio.off();`, ["radio 0"]],
  ["the same channel", on(1), []],
  ["another mode", on(1, "Listening"), []],
] as const) {
  test(`asking for ${what} is answered with ${heard[0] ?? "nothing"}`, async () => {
    assert.deepEqual(await run(afterStart(later)), ["radio 1", ...heard, "0 arrived"]);
  });
}

test("a frame that follows a change of channel goes out on the new one", async () => {
  const heard = await run(afterStart(`${on(6)} Radio.send(ping);`), 6);
  assert.deepEqual(heard, ["radio 1", "sent 1", "radio 1", "1 arrived"]);
});

test("each frame that is sent during a restart has its Sent event", async () => {
  const heard = await run(afterStart(`${on(6)} Radio.send(ping); Radio.send(ping); Radio.off();`));
  assert.deepEqual(heard.sort(), ["0 arrived", "radio 0", "radio 1", "sent 0", "sent 0"]);
});

test("a Sender with one try delivers after a deep sleep that was refused", async () => {
  // That the application has no wake pins comes out only once the radio has been stopped.
  const heard = await run({
    declare: `${FRAME} const sender = Sender.create(Radio.channelSetting(), 1);`,
    start: "sender.send(ping); timer.start(5000);",
    onEvent: `const delivery = sender.follow(event);
      if (delivery != Delivery.None) log(delivery == Delivery.Lost ? "heard lost" : "heard done");
      if (event.from(timer)) DeepSleep.request(DeepSleep.applicationPins);
      if (event.kind == EventKind.SleepRefused) sender.send(ping);`,
  });
  assert.deepEqual(heard, ["done", "done", "2 arrived"]);
});
