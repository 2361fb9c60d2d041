// A policy with a statechart that still gives its parts every event from its own `onEvent`.
import {
  Button,
  Cause,
  Delivery,
  Event,
  Gesture,
  log,
  minutes,
  Output,
} from "catnap-esp32/assembly";
import { Radio, Refusal, seconds, Sender, SleepPath, State } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { expectChange } from "./deadlines";
import { logged } from "./logged";

const DEBOUNCE = 50;

class Frame {
  number: u8;
}

const AWAKE = State.named("AWAKE");
const button = Button.named("button");
const sender = Sender.create(Radio.channelSetting(), 3);
const sleepPath = SleepPath.create(button, Output.named("led"));
const frame: Frame = { number: 7 };

AWAKE.onExit(() => log("left"))
  .on(button.tapped, () => sender.send(frame))
  .on(sender.finished, () => log("finished"))
  .after(minutes(1), sleepPath);

export function start(cause: Cause): void {
  if (cause == Cause.Pin) log("woken");
}

export function onEvent(event: Event): void {
  const gesture = button.follow(event);
  if (gesture == Gesture.Tap) log("tap");
  if (gesture == Gesture.Long) log("long");
  if (gesture == Gesture.Hold) sleepPath.begin();
  const delivery = sender.follow(event);
  if (delivery == Delivery.Delivered) log("delivered");
  if (delivery == Delivery.Lost) log("lost");
  if (sleepPath.follow(event)) log("start again");
}

describe("a statechart beside onEvent", () => {
  beforeEach(() => {
    Device.load();
    Device.boot();
    Device.wait(seconds(1));
  });

  it("gives a tap and a delivery to both, once each", () => {
    Device.tap("button");
    Device.wait(seconds(5));
    expect(logged()).toBe("tap, finished, delivered");
    expect(Device.framesSent).toBe(1);
  });

  it("counts each try of a frame once", () => {
    Device.dropFrames(10);
    Device.tap("button");
    Device.wait(seconds(5));
    expect(logged()).toBe("tap, finished, lost");
    expect(Device.framesSent).toBe(3);
  });

  it("leaves the state when onEvent begins the sleep path, which blinks at its usual rate", () => {
    Device.press("button");
    expectChange("AWAKE", seconds(2) + DEBOUNCE, "WAIT_RELEASE");
    Device.wait(999);
    expect(Device.rises("led")).toBe(5);
    Device.release("button");
    expectChange("WAIT_RELEASE", DEBOUNCE, "SLEEP");
    expect(Device.isInDeepSleep).toBe(true);
    expect(logged()).toBe("long, left");
  });

  it("starts again once at a press where deep sleep is impossible", () => {
    Device.refuseSleep(Refusal.NoWakeSource);
    Device.wait(minutes(2));
    Device.press("button");
    Device.wait(seconds(1));
    expect(Device.state).toBe("AWAKE");
    expect(logged()).toBe("left, button cannot wake: light sleep, woken");
  });
});
