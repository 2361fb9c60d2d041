/** A scenario's `set` and `push`, in every state that a device can be in. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { simulate } from "../../tools/index.js";

const PULSER = "board xiao-c6-pulser";
const ECO = "board leaf-s3-keyboard\npolicy keyboard-eco";

/** Requires the expectations to hold, and returns what was reported. */
async function refusals(...lines: string[]) {
  const result = await simulate({ text: lines.join("\n") });
  assert.deepEqual(result.failures, [], lines.join("\n"));
  return result.refusals.map(({ message }) => message).join("\n");
}

test("both reach a chip in light sleep, and leave it unplugged and free to sleep", async () => {
  const steps = [
    "11m expect radio off until 12m",
    "11m set sleep 12m",
    "+1s push keyboard",
    "+2s expect policy keyboard",
    "+0s expect state DROWSY",
    "+1s push keyboard-eco",
    "11m59s expect chip on",
    "12m1s expect chip deep-sleep",
    "+0s expect boots 1",
  ];
  assert.equal(await refusals(ECO, ...steps), "");
});

test("both reach a chip that is still booting, or is being woken", async () => {
  const woken = ["5s emergency", "9s tap button", "9s push tower", "11s expect policy tower"];
  assert.equal(await refusals(PULSER, "0s push tower", "2s expect policy tower"), "");
  assert.equal(await refusals(PULSER, ...woken), "");
  const set = ["5s power off", "6s power on", "6s set intensity 40%", "7.35s expect motor_a 40"];
  assert.equal(await refusals(PULSER, ...set), "");
});

for (const [state, enter, leave] of [
  ["in deep sleep", "emergency", "tap button"],
  ["off", "power off", "power on"],
]) {
  test(`on a device that is ${state} both are reported, and neither is done later`, async () => {
    const steps = [`5s ${enter}`, "9s set intensity 40%", "9s push tower", `9.1s ${leave}`];
    const later = ["10s expect policy pulser until 15s", "10s expect motor_a blinks 1s until 15s"];
    const reported = await refusals(PULSER, ...steps, ...later, "15s expect boots 2");
    assert.match(reported, new RegExp(`^set intensity .* ${state}.*\npush tower .* ${state}`));
  });
}

test("settings that are changed in mid-pulse all apply at once, and are kept", async () => {
  const steps = [
    "5.3s expect motor_a 65",
    "5.3s set pulse 400ms",
    "5.3s set intensity 40%",
    "5.3s set session 1s",
    "5.33s expect motor_a 0 until 8s",
    "8s set session 1m",
  ];
  assert.match(await refusals(PULSER, ...steps), /^set session .* deep sleep[^\n]*$/);
  const kept = ["6s power off", "7s power on", "7.6s expect motor_a 40"];
  assert.equal(await refusals(PULSER, ...steps.slice(0, 3), ...kept), "");
});

test("a push lands within 2 s at any point of a cycle, even one with no gap", async () => {
  for (const pulse of ["250ms", "500ms"]) {
    for (let ms = 0; ms < 500; ms += 70) {
      const steps = [`0s set pulse ${pulse}`, `${5000 + ms}ms push tower`];
      const after = ["+2s expect policy tower", "+0s expect motor_a 0", "+0s expect boots 1"];
      assert.equal(await refusals(PULSER, ...steps, ...after), "");
    }
  }
});

test("a push that the power interrupts is reported, and is not taken up again", async () => {
  const steps = ["5s push keyboard", "+100ms power off", "+10ms power on"];
  const reported = await refusals(ECO, ...steps, "6s expect policy keyboard-eco until 10s");
  assert.match(reported, /^push keyboard was refused or interrupted/);
});

test("a push that meets the policy's own sleep ends in one policy or the other", async () => {
  for (const lead of [1, 20, 100, 260]) {
    const steps = ["0s set idle 1s", "0s set drowsy 2s", "0s set sleep 5s", "1s tap finger.0.0"];
    const text = [ECO, ...steps, `${6065 - lead}ms push keyboard`, "9s tap finger.0.0", "10s end"];
    let policy;
    const result = await simulate(
      { text: text.join("\n") },
      { onChange: ({ signal, value }) => signal === "policy" && (policy = value) },
    );
    assert.deepEqual(result.failures, []);
    assert.equal(policy, result.refusals.length === 0 ? "keyboard" : "keyboard-eco");
    assert.ok(lead === 1 || policy === "keyboard", `a lead of ${lead} ms holds sleep off`);
  }
});
