/** The computer's side of the protocol, against a port that misbehaves. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { Client, type Conversation, type Outcome } from "../../tools/link/client.js";
import { encodeFrame } from "../../tools/link/framing.js";
import * as ask from "../../tools/link/operations.js";
import { encodeMessage, Kind, LOCAL } from "../../tools/link/protocol.js";
import { WIRED } from "../../tools/link/simulated.js";
import { UsbSerial } from "../../tools/sim/chip/usb-serial.js";
import { MS } from "../../tools/text/units.js";
import { boot, OWNER, variant } from "./bench.js";

/** Starts a conversation whose first request has the id 8, and lets it hear `replies`. */
function hear(conversation: Conversation<unknown>, ...replies: object[]) {
  const outcomes: Outcome<unknown>[] = [];
  const client = new Client({ nowMs: () => 0, write: () => undefined }, 7);
  client.start(WIRED, conversation, (outcome) => outcomes.push(outcome));
  const usual = { version: 1, kind: Kind.Status, reply: true, id: 8, device: LOCAL, channel: 0 };
  for (const reply of replies) {
    client.receive(encodeFrame(encodeMessage({ ...usual, body: new Uint8Array(224), ...reply })));
  }
  return outcomes.map((outcome) => (outcome.ok ? "ok" : outcome.error.message)).join();
}

test("a reply to an earlier command, another device's and an echo are passed over", () => {
  const others = [{ id: 7 }, { device: "02:00:00:00:00:01" }, { reply: false }];
  assert.equal(hear(ask.status(), ...others), "");
  assert.equal(hear(ask.status(), ...others, {}), "ok");
});

test("a longer status is read; a short one and another protocol are named", () => {
  assert.equal(hear(ask.status(), { body: new Uint8Array(236) }), "ok");
  assert.match(hear(ask.status(), { body: new Uint8Array(9) }), /cut short/);
  assert.match(hear(ask.status(), { version: 2 }), /speaks protocol 2 and this catnap 1/);
});

test("a push survives log lines that land inside every third reply, and the log goes on", async () => {
  const { device, world } = await boot("xiao-c6-pulser");
  device.setUsb("host");
  const lines: string[] = [];
  const client = new Client({
    nowMs: () => world.now / MS,
    write: (bytes) => device.chip.find(UsbSerial).send(bytes),
    line: (text) => lines.push(text),
  });
  let replies = 0;
  device.on("serial", (bytes) => {
    const spoilt = bytes[0] === 0x02 && ++replies % 3 === 0;
    client.receive(bytes.subarray(0, 9));
    if (spoilt) client.receive(Buffer.from("I (1) app: a key\r\n"));
    client.receive(bytes.subarray(9));
  });
  const outcomes: Outcome<{ policy: string; changes: number }>[] = [];
  const image = variant(await loadPolicy("pulser"), "pushed");
  client.start(WIRED, ask.push(image.bytes, OWNER), (outcome) => outcomes.push(outcome));
  for (; outcomes.length === 0; world.runFor(MS)) client.poll();
  const [outcome] = outcomes;
  assert.deepEqual(outcome.ok && [outcome.value.policy, outcome.value.changes], ["pushed", 1]);
  assert.ok(lines.some((line) => /^I \(\d+\) catnap: policy pushed started: swap$/.test(line)));
});
