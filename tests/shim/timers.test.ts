/** Every timer that a policy may have, and a device that needs most of them. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { LIMITS } from "../../tools/abi/constants.js";
import { simulate } from "../../tools/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { run, save } from "../build/authoring.js";
import { inlinePolicy } from "../inline-policy.js";

const BUTTONS = [0, 1, 2, 3, 4, 5, 6, 7];

const board = save(
  JSON.stringify({
    format: 1,
    name: "remote",
    chip: "esp32c6",
    policy: "remote.ts",
    pins: {
      ...Object.fromEntries(
        BUTTONS.map((i) => [`b${i}`, { kind: "input", gpio: i, active: "low", wake: true }]),
      ),
      led: { kind: "output", gpio: 15, active: "low", pull: "up" },
    },
  }),
  "remote.json",
);

save(
  `import { Button, Cause, Delivery, Event, Gesture, Output, Published } from "catnap-esp32/assembly";
  import { Radio, seconds, Sender, Setting, SleepPath, State, Timer } from "catnap-esp32/assembly";

  class Frame { taps: u8; }

  const AWAKE = State.named("AWAKE");
  const hold = Setting.timeout("hold", seconds(2));
  const buttons = [${BUTTONS.map((i) => `Button.named("b${i}", hold)`).join(", ")}];
  const sender = Sender.create(Radio.channelSetting());
  const sleepPath = SleepPath.create(buttons[0], Output.named("led"));
  const idle = Timer.create();
  const delivered = Published.named("delivered");
  const held = Published.named("held");
  const frame: Frame = { taps: 0 };
  let waiting = 0;

  export function start(cause: Cause): void {
    AWAKE.enter();
    for (let i = 0; i < buttons.length; i++) buttons[i].begin(cause);
    idle.start(seconds(30));
  }

  export function onEvent(event: Event): void {
    for (let i = 0; i < buttons.length; i++) {
      const gesture = buttons[i].follow(event);
      if (gesture == Gesture.Tap) waiting |= 1 << i;
      if (gesture == Gesture.Hold) held.store(held.load() | (1 << i));
    }
    const delivery = sender.follow(event);
    if (delivery == Delivery.Delivered) delivered.store(delivered.load() ^ frame.taps);
    if (delivery != Delivery.None) frame.taps = 0;
    if (waiting != 0 && frame.taps == 0) {
      frame.taps = waiting as u8;
      waiting = 0;
      sender.send(frame);
    }
    if (event.from(idle)) sleepPath.begin();
    sleepPath.follow(event);
  }`,
  "remote.ts",
);

/** The same remote as a statechart, whose states have timeouts of their own. */
const chart = save(
  `import { Button, Output, Published, Radio, seconds, Sender } from "catnap-esp32/assembly";
  import { SleepPath, State } from "catnap-esp32/assembly";

  class Frame { taps: u8; }

  const AWAKE = State.parent("AWAKE");
  const READY = State.named("READY", AWAKE);
  const SENDING = State.named("SENDING", AWAKE);
  ${BUTTONS.map((i) => `const b${i} = Button.named("b${i}");`).join(" ")}
  const sender = Sender.create(Radio.channelSetting());
  const sleep = SleepPath.create(b0, Output.named("led"));
  const delivered = Published.named("delivered");
  const held = Published.named("held");
  const frame: Frame = { taps: 0 };
  let waiting = 0;

  AWAKE.after(seconds(30), sleep)
  ${BUTTONS.map((i) => `.on(b${i}.tapped, () => tap(${i})).on(b${i}.held, () => hold(${i}))`).join("")};
  READY.every(10, () => { if (waiting != 0) SENDING.enter(); });
  SENDING.onEnter(send).on(sender.delivered, READY, count).after(seconds(1), READY);

  function tap(button: i32): void { waiting |= 1 << button; }
  function hold(button: i32): void { held.store(held.load() | (1 << button)); }
  function count(): void { delivered.store(delivered.load() ^ frame.taps); }
  function send(): void {
    frame.taps = waiting as u8;
    waiting = 0;
    sender.send(frame);
  }`,
  "remote-chart.ts",
);

async function runRemote(steps: string[]): Promise<void> {
  const text = [...steps, "31s expect chip deep-sleep"].join("\n");
  for (const policy of [undefined, chart]) {
    const result = await simulate({ text }, { board, policy });
    assert.equal(result.failed, 0, formatFailures(result));
  }
}

test("a remote sends a tap of each of its eight buttons in turn", async () => {
  await runRemote(
    BUTTONS.flatMap((i) => [
      `${i + 1}s tap b${i} for 100ms`,
      `+900ms expect tower.frames ${i + 1}`,
      `+0ms expect delivered ${2 ** (i + 1) - 1}`,
    ]),
  );
});

test("a remote loses none of eight buttons that are tapped, and then held, all at once", async () => {
  await runRemote([
    "1s tower drop 2",
    ...BUTTONS.map((i) => `1s tap b${i} for 100ms bouncing 5ms`),
    "3s expect delivered 255",
    ...BUTTONS.map((i) => `4s press b${i}`),
    "6s expect held 0",
    "6.1s expect held 255",
    ...BUTTONS.map((i) => `7s release b${i}`),
    "8s expect delivered 255",
  ]);
});

/** Starts every timer, the last first. `next` counts the events that come in the timers' order. */
function allTimers(name: string, lengthOf: string): string {
  const others = Array(LIMITS.timers - 1).fill("Timer.create()");
  return inlinePolicy(name, {
    declare: `const all = [timer, ${others.join()}]; const next = Published.named("next");`,
    start: `for (let i = all.length - 1; i >= 0; i--) all[i].start(${lengthOf});`,
    onEvent: `if (event.from(all[next.load() % all.length])) next.store(next.load() + 1);`,
  });
}

test("all 24 timers run at once, and each ends at its own time", async () => {
  const steps = Array.from({ length: 25 }, (_, i) => `${i}.9s expect next ${i}`);
  await run(allTimers("staggered", "(i + 1) * 1000"), steps.join("\n"));
});

test("timers that end at the same instant do so in the order of their declarations", async () => {
  await run(allTimers("tied", "1000"), "0.9s expect next 0\n1.9s expect next 24");
});
