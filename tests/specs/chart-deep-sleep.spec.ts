// `State.deepSleep`. NAP wakes after a setting's time, and NIGHT only on the key.
import { DeepSleep, Input, log, Machine, minutes, Refusal, seconds } from "catnap-esp32/assembly";
import { Setting, State } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { logged } from "./logged";

const AWAKE = State.named("AWAKE");
const NAP = State.named("NAP");
const NIGHT = State.named("NIGHT");
const length = Setting.timeout("length", minutes(1));
const key = Input.named("key");

Machine.on(key.activated, AWAKE)
  .on(Input.named("nap").activated, NAP)
  .on(Input.named("night").activated, NIGHT);
NAP.deepSleep(() => {
  log("nap");
  DeepSleep.request(key.wake, length.value);
}).on(DeepSleep.impossible, () => log("impossible"));
NIGHT.deepSleep(() => {
  log("night");
  DeepSleep.request(key.wake);
});

function expectSleepAfter(time: i32): void {
  Device.wait(time - 1);
  expect(Device.isInDeepSleep).toBe(false);
  Device.wait(1);
  expect(Device.isInDeepSleep).toBe(true);
}

describe("State.deepSleep", () => {
  beforeEach(() => {
    Device.load();
    Device.boot();
  });

  it("asks once, on entry", () => {
    Device.press("nap");
    expect(Device.isInDeepSleep).toBe(true);
    expect(logged()).toBe("nap");
  });

  it("asks again a second after each refusal", () => {
    Device.refuseSleep(Refusal.Rejected, 3);
    Device.press("nap");
    expectSleepAfter(seconds(3));
    expect(logged()).toBe("nap, nap, nap, nap");
  });

  it("does not ask again when nothing can wake the board", () => {
    Device.refuseSleep(Refusal.NoWakeSource);
    Device.press("nap");
    Device.waitDays(1);
    expect(logged()).toBe("nap, impossible");
  });

  it("asks again with a setting that changes while the sleep is put off", () => {
    Device.postponeSleep(true);
    Device.press("nap");
    Device.set("length", minutes(5));
    Device.postponeSleep(false);
    Device.wait(minutes(5) - 1);
    expect(Device.boots).toBe(1);
    Device.wait(1);
    expect(Device.boots).toBe(2);
  });

  it("withdraws its request on exit, and a setting does not bring it back", () => {
    Device.postponeSleep(true);
    Device.press("nap");
    Device.tap("key");
    Device.set("length", minutes(5));
    Device.postponeSleep(false);
    Device.wait(seconds(10));
    expect(Device.isInDeepSleep).toBe(false);
    expect(logged()).toBe("nap");
  });

  it("does not hand a retry on to the next state that sleeps", () => {
    Device.refuseSleep(Refusal.Busy);
    Device.tap("nap", 500);
    Device.postponeSleep(true);
    Device.tap("night", seconds(10));
    Device.postponeSleep(false);
    expect(Device.isInDeepSleep).toBe(true);
    expect(logged()).toBe("nap, night");
  });

  it("repeats the request of the current state alone", () => {
    Device.refuseSleep(Refusal.Busy);
    Device.press("night");
    expectSleepAfter(seconds(1));
    expect(logged()).toBe("night, night");
  });
});
