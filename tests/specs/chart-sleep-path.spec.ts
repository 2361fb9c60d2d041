// A sleep path as the target of a transition.
import { Button, Cause, Input, log, Machine, minutes, Output } from "catnap-esp32/assembly";
import { Refusal, seconds, SleepPath, Start, State, Trigger } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { expectChange } from "./deadlines";
import { logged } from "./logged";

const DEBOUNCE = 50;

const AWAKE = State.named("AWAKE");
const charger = Input.named("charger");
const button = Button.named("button");
const sleep = SleepPath.create(button, Output.named("led"));
const CHARGING = State.named("CHARGING");

Machine.on(Start.by(Cause.Pin), AWAKE, () => log("woken"))
  .on(charger.activated, CHARGING)
  .on(Trigger.emergency, sleep)
  .on(Input.named("lid").activated, sleep, () => log("lid"));
AWAKE.after(minutes(1), sleep)
  .on(button.waking.tapped, () => log("waking tap"))
  .onExit(() => log("left"));
CHARGING.on(charger.deactivated, sleep).onExit(() => log("charged"));

function beginWithButtonDown(): void {
  Device.press("button");
  Device.wait(seconds(1));
  Device.emergencyStop();
}

describe("SleepPath in a statechart", () => {
  beforeEach(() => {
    Device.load();
    Device.boot();
    Device.wait(seconds(1));
  });

  it("leaves the state and sleeps, until a press wakes the device", () => {
    expectChange("AWAKE", seconds(59), "SLEEP");
    expect(Device.isInDeepSleep).toBe(true);
    Device.tap("button");
    Device.wait(DEBOUNCE);
    expect(Device.boots).toBe(2);
    expect(logged()).toBe("left, woken, waking tap");
  });

  it("leaves a state before the transition's action runs", () => {
    Device.press("charger");
    Device.press("lid");
    expect(logged()).toBe("left, charged, lid");
  });

  it("blinks until the button is released", () => {
    beginWithButtonDown();
    Device.wait(999);
    expect(Device.rises("led")).toBe(5);
    Device.release("button");
    expectChange("WAIT_RELEASE", DEBOUNCE, "SLEEP");
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("stops blinking when a transition of Machine leaves it, and can be entered again", () => {
    beginWithButtonDown();
    Device.press("charger");
    expect(Device.duty("led")).toBe(0);
    Device.release("button");
    Device.wait(minutes(5));
    expect(Device.state).toBe("CHARGING");
    expect(Device.rises("led")).toBe(1);
    Device.release("charger");
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("withdraws a postponed sleep when it is left", () => {
    Device.postponeSleep(true);
    Device.emergencyStop();
    Device.press("charger");
    Device.postponeSleep(false);
    Device.wait(minutes(5));
    expect(Device.state).toBe("CHARGING");
    expect(Device.isInDeepSleep).toBe(false);
  });

  it("does not ask again after a refusal once it is left", () => {
    Device.refuseSleep(Refusal.Rejected);
    Device.emergencyStop();
    Device.press("charger");
    Device.wait(minutes(5));
    expect(Device.isInDeepSleep).toBe(false);
  });

  it("keeps the time of its blink when it is entered again, with an action or without", () => {
    beginWithButtonDown();
    Device.wait(seconds(30) + 150);
    Device.emergencyStop();
    Device.press("lid");
    expect(Device.state).toBe("WAIT_RELEASE");
    expect(Device.duty("led")).toBe(0);
    Device.wait(seconds(34));
    expect(Device.rises("led")).toBe(301);
    expect(logged()).toBe("left, lid");
  });

  it("starts the machine again at a press, each time that deep sleep is impossible", () => {
    Device.refuseSleep(Refusal.NoWakeSource, 2);
    const round = "left, button cannot wake: light sleep, woken, waking tap";
    for (let i = 0; i < 2; i++) {
      Device.waitDays(1);
      expect(Device.state).toBe("SLEEP");
      Device.tap("button", seconds(1));
      expectChange("AWAKE", seconds(59) + DEBOUNCE, "SLEEP");
    }
    expect(logged()).toBe(`${round}, ${round}, left`);
    expect(Device.boots).toBe(1);
  });

  it("takes no press for a wake once its light sleep is left", () => {
    Device.refuseSleep(Refusal.NoWakeSource);
    Device.emergencyStop();
    Device.press("charger");
    Device.tap("button");
    expect(Device.state).toBe("CHARGING");
  });
});
