import {
  Button,
  Cause,
  Event,
  EventKind,
  hours,
  log,
  Output,
  Refusal,
  seconds,
  Setting,
  SleepPath,
  State,
} from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

const DEBOUNCE = 50;
const AWAKE = State.named("AWAKE");
const button = Button.named("button", Setting.timeout("hold", seconds(5)));
const sleepPath = SleepPath.create(button, Output.named("led"));

function start(cause: Cause): void {
  AWAKE.enter();
  sleepPath.cancel();
  button.begin(cause);
}

function onEvent(event: Event): void {
  button.follow(event);
  if (event.kind == EventKind.Emergency) sleepPath.begin();
  else if (sleepPath.follow(event)) {
    log("woken");
    start(Cause.Pin);
  }
}

function beginWithButtonDown(): void {
  Device.press("button");
  Device.wait(seconds(1));
  Device.emergencyStop();
}

/** The LED stays as it is for exactly this long. */
function expectLed(duty: i32, length: i32): void {
  expect(Device.duty("led")).toBe(duty);
  Device.wait(length - 1);
  expect(Device.duty("led")).toBe(duty);
  Device.wait(1);
  expect(Device.duty("led")).not.toBe(duty);
}

describe("SleepPath", () => {
  beforeEach(() => {
    Device.install(start, onEvent);
    Device.boot();
    Device.wait(seconds(1));
  });

  it("sleeps at once, with no blink, when the button is up", () => {
    Device.emergencyStop();
    expect(Device.isInDeepSleep).toBe(true);
    expect(Device.state).toBe("SLEEP");
    expect(Device.rises("led")).toBe(0);
  });

  it("is woken by a press and by nothing else", () => {
    Device.emergencyStop();
    Device.recordActivity();
    Device.waitDays(60);
    expect(Device.boots).toBe(1);
    Device.press("button");
    expect(Device.boots).toBe(2);
  });

  it("blinks at 5 Hz for a minute, then flashes every 5 s for as long as it takes", () => {
    beginWithButtonDown();
    expect(Device.state).toBe("WAIT_RELEASE");
    for (let i = 0; i < 300; i++) {
      expectLed(100, 100);
      expectLed(0, 100);
    }
    for (let i = 0; i < 3; i++) {
      expectLed(100, 30);
      expectLed(0, 4970);
    }
    Device.wait(hours(8));
    expectLed(100, 30);
    expect(Device.rises("led")).toBe(300 + 4 + 8 * 720);
  });

  it("sleeps once a release has stood for 50 ms", () => {
    beginWithButtonDown();
    Device.release("button");
    Device.wait(DEBOUNCE - 1);
    expect(Device.isInDeepSleep).toBe(false);
    Device.wait(1);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("does not trust a bouncing release", () => {
    beginWithButtonDown();
    for (let i = 0; i < 10; i++) {
      Device.release("button");
      Device.wait(DEBOUNCE - 1);
      Device.press("button");
    }
    expect(Device.boots).toBe(1);
    expect(Device.state).toBe("WAIT_RELEASE");
  });

  it("does not trust the button before it has settled after the start", () => {
    Device.boot();
    Device.emergencyStop();
    Device.wait(DEBOUNCE - 1);
    expect(Device.isInDeepSleep).toBe(false);
    Device.wait(1);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("waits for a press that is still settling", () => {
    Device.press("button");
    Device.emergencyStop();
    Device.wait(DEBOUNCE);
    expect(Device.state).toBe("WAIT_RELEASE");
  });

  it("does not start the minute again when it is begun twice", () => {
    beginWithButtonDown();
    Device.wait(seconds(30));
    Device.emergencyStop();
    Device.wait(seconds(30));
    expectLed(100, 30);
  });

  it("withdraws a postponed sleep for a press, until that is released too", () => {
    Device.postponeSleep(true);
    Device.emergencyStop();
    Device.tap("button", seconds(1));
    Device.postponeSleep(false);
    expect(Device.isInDeepSleep).toBe(false);
    Device.wait(DEBOUNCE);
    expect(Device.isInDeepSleep).toBe(true);
    expect(Device.boots).toBe(1);
  });

  it("asks again a second after a refusal", () => {
    Device.refuseSleep(Refusal.Rejected, 2);
    Device.emergencyStop();
    Device.wait(1999);
    expect(Device.isInDeepSleep).toBe(false);
    Device.wait(1);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("says so where the button cannot wake, rests, and takes a press for a wake", () => {
    Device.refuseSleep(Refusal.NoWakeSource);
    Device.emergencyStop();
    const events = Device.events;
    Device.waitDays(1);
    expect(Device.events).toBe(events);
    expect(Device.log).toBe("button cannot wake: light sleep\n");
    Device.tap("button");
    expect(Device.state).toBe("AWAKE");
  });
});
