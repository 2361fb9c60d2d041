import assert from "node:assert/strict";
import { test } from "node:test";
import { Trace } from "../../tools/abi/trace.js";
import { Delivery } from "./delivery.js";
import { Guarantees } from "./guarantees.js";
import { breachesOf, guaranteesHold, keysArrive } from "./properties.js";

const QUICK = { seed: 1, numRuns: 60 };

function assertCameUp(seen: Map<string, number>, kinds: string[]) {
  for (const kind of kinds) assert.ok((seen.get(kind) ?? 0) >= 10, `too little of: ${kind}`);
}

test("the host's guarantees hold under random input, swaps, resets and power cuts", async () => {
  const seen = await guaranteesHold(QUICK);
  assertCameUp(seen, ["swap", "fault", "refused", "deep sleep", "level compared"]);
});

test("the tower gets every key, once, in order, through lost frames, swaps and cuts", async () => {
  assertCameUp(await keysArrive(QUICK), ["key", "swap", "deep sleep"]);
});

test("a key that never reaches the tower is noticed", async () => {
  const text = "board leaf-s3-keyboard\n1s tower away\n2s tap finger.0.0\n6s tower back\n9s end";
  const breaches = await breachesOf(text, [new Delivery(new Map())]);
  assert.deepEqual(breaches, ["finger.0.0 at 2000 ms was lost or overtaken"]);
});

test("keys that arrive twice or out of order are noticed", () => {
  for (const received of [
    ["a", "a", "b"],
    ["b", "a"],
    ["a", "b", "b"],
  ]) {
    const delivery = new Delivery(new Map());
    for (const input of ["a", "b"]) delivery.action(0, { kind: "tap", input, forUs: 60_000 });
    for (const key of received)
      [key, "none"].forEach((keys) => delivery.change(1, "tower.keys", keys));
    delivery.change(1, "tower.presses", received.length);
    assert.equal(delivery.breaches.length, 1, received.join());
  }
});

const LATER = 9e6;
const sleep = (host: Guarantees) => host.change(LATER, "chip", "deep-sleep");
// prettier-ignore
const BREACHES: [guarantee: number, ...acts: ((host: Guarantees) => void)[]][] = [
  [1, (host) => host.action(0, { kind: "press", input: "button" }), sleep],
  [2, sleep, (host) => host.change(LATER, "wake", "timer"), (host) => host.change(LATER, "boots", 2)],
  [3, (host) => host.change(1, "motor_a", 50), sleep],
  [5, (host) => host.change(1e6, "chip", "deep-sleep")],
  [6, (host) => host.trace(1, { kind: Trace.Fault }), (host) => host.trace(2, { kind: Trace.PolicyStarted }), (host) => host.change(3, "motor_a", 50)],
  [7, (host) => host.change(0, "policy", "gremlin"), (host) => host.change(0, "state", "DOWN"), (host) => host.end(LATER)],
];

for (const [guarantee, ...acts] of BREACHES) {
  test(`a breach of guarantee ${guarantee} is noticed`, () => {
    const host = new Guarantees(new Map());
    host.change(0, "chip", "on");
    host.trace(0, { kind: Trace.PolicyStarted });
    for (const act of acts) act(host);
    assert.equal(host.breaches.length, 1);
    assert.match(host.breaches[0], new RegExp(`^guarantee ${guarantee} `));
  });
}
