import { Cause, minutes, Refusal, seconds } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

/** Two readings, the radio's start and one frame, as a spec times them. */
const AWAKE = 72;

function report(): string {
  return `#${Device.sent(0, 4)}: ${Device.sent(4, 2)} mV, ${Device.sent(6, 2)} mV, contact ${Device.sent(8, 1)}`;
}

function expectInterval(millivolts: i32, length: i32): void {
  Device.load("sensor");
  Device.setMillivolts("battery", millivolts);
  Device.boot();
  Device.wait(AWAKE + length - 1);
  expect(Device.boots).toBe(1);
  Device.wait(1);
  expect(Device.boots).toBe(2);
}

describe("sensor", () => {
  beforeEach(() => {
    Device.load("sensor");
    Device.setMillivolts("probe", 1234);
    Device.boot();
  });

  it("reports once and sleeps, counting through deep sleep", () => {
    Device.wait(AWAKE);
    expect(report()).toBe("#1: 3900 mV, 1234 mV, contact 0");
    expect(Device.maxMhz).toBe(80);
    expect(Device.isInDeepSleep).toBe(true);
    Device.wait(minutes(11));
    expect(report()).toBe("#3: 3900 mV, 1234 mV, contact 0");
    expect(Device.framesSent).toBe(3);
  });

  it("reports a contact that is over before it has booted", () => {
    Device.boot(Cause.Pin);
    Device.wait(AWAKE);
    expect(Device.sent(8, 1)).toBe(1);
  });

  it("reports a contact that is over before the report is sent", () => {
    Device.wait(seconds(10));
    Device.tap("contact", 1);
    Device.wait(AWAKE);
    expect(report()).toBe("#2: 3900 mV, 1234 mV, contact 1");
  });

  it("sleeps on the timer alone while the contact stays closed", () => {
    Device.wait(seconds(10));
    Device.press("contact");
    Device.wait(minutes(4));
    expect(Device.isInDeepSleep).toBe(true);
    expect(Device.boots).toBe(2);
    Device.wait(minutes(2));
    expect(report()).toBe("#3: 3900 mV, 1234 mV, contact 1");
  });

  it("reports a contact that comes while its sleep is put off", () => {
    Device.postponeSleep(true);
    Device.wait(seconds(1));
    Device.tap("contact", seconds(1));
    Device.postponeSleep(false);
    expect(report()).toBe("#2: 3900 mV, 1234 mV, contact 1");
    Device.press("contact");
    expect(Device.boots).toBe(2);
  });

  it("wakes on a contact again that opens while its sleep is put off", () => {
    Device.postponeSleep(true);
    Device.press("contact");
    Device.wait(seconds(1));
    Device.release("contact");
    Device.postponeSleep(false);
    expect(Device.isInDeepSleep).toBe(true);
    Device.press("contact");
    expect(Device.boots).toBe(2);
  });

  it("loses no contact, whenever in a report it comes", () => {
    for (let after = 0; after <= AWAKE; after++) {
      Device.boot();
      Device.wait(after);
      Device.tap("contact", 1);
      Device.wait(seconds(1));
      expect(report()).toBe("#2: 3900 mV, 1234 mV, contact 1");
      expect(Device.isInDeepSleep).toBe(true);
    }
  });

  it("takes the bounce of the contact that woke it for the same contact", () => {
    Device.wait(seconds(10));
    Device.tap("contact", 1);
    Device.tap("contact", 1);
    Device.wait(seconds(1));
    expect(Device.framesSent).toBe(2);
  });

  it("sends again until the frame is acknowledged", () => {
    Device.dropFrames(3);
    Device.wait(seconds(1));
    expect(Device.framesSent).toBe(4);
  });

  it("gives up after five tries", () => {
    Device.dropFrames(100);
    Device.wait(seconds(1));
    expect(Device.framesSent).toBe(5);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("doubles its interval under 3.6 V, 3.4 V and 3.2 V", () => {
    expectInterval(3600, minutes(5));
    expectInterval(3599, minutes(10));
    expectInterval(3400, minutes(10));
    expectInterval(3399, minutes(20));
    expectInterval(3200, minutes(20));
    expectInterval(3199, minutes(40));
    expectInterval(2500, minutes(40));
    expectInterval(2499, minutes(5));
  });

  it("leaves the radio off after a brown-out", () => {
    Device.boot(Cause.BrownOut);
    expect(Device.isInDeepSleep).toBe(true);
    expect(Device.framesSent).toBe(0);
  });

  it("asks again a second after a refusal", () => {
    Device.refuseSleep(Refusal.Rejected);
    Device.wait(AWAKE + 999);
    expect(Device.isInDeepSleep).toBe(false);
    Device.wait(1);
    expect(Device.isInDeepSleep).toBe(true);
  });
});
