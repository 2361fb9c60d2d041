import {
  Cause,
  hours,
  minutes,
  Published,
  RadioMode,
  Refusal,
  seconds,
} from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { expectChange, TICK, WRAPS_US } from "./deadlines";

function figures(): string {
  const polling = `scan ${Published.scanMs.load()}, stick ${Published.stickMs.load()}, poll ${Published.pollMs.load()}`;
  return `${polling}, ${Device.maxMhz} MHz${Device.isLightSleepOn ? ", light sleep" : ""}`;
}

function lights(): string {
  return `${Published.brightness.load()}%, led1 ${Published.led1.load()}`;
}

describe("keyboard-eco", () => {
  beforeEach(() => {
    Device.load("keyboard-eco");
    Device.boot();
  });

  it("waits for interrupts and light-sleeps at every level", () => {
    expect(figures()).toBe("scan 0, stick 95, poll 1800, 80 MHz, light sleep");
    expect(Device.radio).toBe(RadioMode.OnDemand);
    Device.wait(minutes(4));
    expect(figures()).toBe("scan 0, stick 95, poll 1800, 80 MHz, light sleep");
    Device.wait(minutes(7));
    expect(figures()).toBe("scan 0, stick 240, poll 1800, 80 MHz, light sleep");
    expect(Device.radio).toBe(RadioMode.Off);
  });

  it("dims at each level", () => {
    Device.postponeSleep(true);
    expect(lights()).toBe("10%, led1 1");
    Device.wait(minutes(4));
    expect(lights()).toBe("5%, led1 1");
    Device.wait(minutes(7));
    expect(lights()).toBe("1%, led1 0");
    Device.wait(minutes(20));
    expect(lights()).toBe("0%, led1 0");
  });

  it("steps down at 3, 10 and 30 minutes, across every 32-bit wrap", () => {
    for (let i = 0; i < WRAPS_US.length; i++) {
      Device.setClockUs(WRAPS_US[i] - 900_000_000);
      Device.boot();
      expectChange("ACTIVE", minutes(3), "IDLE", TICK);
      expectChange("IDLE", minutes(7) - TICK, "DROWSY", TICK);
      expectChange("DROWSY", minutes(20) - TICK, "SLEEP", TICK);
      expect(Device.isInDeepSleep).toBe(true);
      expect(Published.brightness.load() + Published.led1.load()).toBe(0);
    }
  });

  it("has its radio off while its sleep is put off", () => {
    Device.postponeSleep(true);
    Device.wait(minutes(31));
    expect(Device.state).toBe("SLEEP");
    expect(Device.radio).toBe(RadioMode.Off);
    expect(figures()).toBe("scan 0, stick 240, poll 1800, 80 MHz, light sleep");
  });

  it("sleeps through 50 days, and a key brings it back", () => {
    Device.waitDays(50);
    expect(Device.boots).toBe(1);
    Device.recordActivity();
    expectChange("ACTIVE", minutes(3), "IDLE", TICK);
  });

  it("goes straight to sleep when that timeout is the shortest", () => {
    Device.set("sleep", minutes(1));
    expectChange("ACTIVE", minutes(1), "SLEEP", TICK);
  });

  it("runs as keyboard does while a USB host is there, and sleeps when it goes", () => {
    Device.setUsbHost(true);
    expect(figures()).toBe("scan 1, stick 0, poll 0, 160 MHz");
    expect(Device.radio).toBe(RadioMode.Listening);
    Device.waitDays(52);
    expect(Device.state).toBe("DROWSY");
    Device.setUsbHost(false);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("sees a host that was there before it started", () => {
    Device.setUsbHost(true);
    Device.boot();
    Device.wait(hours(1));
    expect(Device.isInDeepSleep).toBe(false);
  });

  it("runs as keyboard does from the first moment of a swap under a host", () => {
    Device.setUsbHost(true);
    Device.wait(hours(1));
    Device.boot(Cause.Swap);
    expect(Device.state).toBe("DROWSY");
    expect(figures()).toBe("scan 20, stick 0, poll 0, 160 MHz");
  });

  it("goes back to the battery's figures when the host goes", () => {
    Device.setUsbHost(true);
    Device.setUsbHost(false);
    expect(figures()).toBe("scan 0, stick 95, poll 1800, 80 MHz, light sleep");
    expect(Device.radio).toBe(RadioMode.OnDemand);
  });

  it("passes a new channel on", () => {
    Device.set("channel", 6);
    expect(Device.channel).toBe(6);
  });

  it("withdraws a postponed sleep for input, for a host and for a longer timeout", () => {
    for (let reason = 0; reason < 3; reason++) {
      Device.load("keyboard-eco");
      Device.boot();
      Device.postponeSleep(true);
      Device.wait(minutes(31));
      if (reason == 0) Device.recordActivity();
      if (reason == 1) Device.setUsbHost(true);
      if (reason == 2) Device.set("sleep", hours(1));
      Device.postponeSleep(false);
      expect(Device.isInDeepSleep).toBe(false);
    }
  });

  it("loses no activity that races with going to sleep", () => {
    for (let calls = 0; calls < 15; calls++) {
      Device.boot();
      Device.wait(minutes(30) - 1);
      Device.recordActivityAfterCalls(calls);
      Device.wait(seconds(1));
      expect(Device.state).toBe("ACTIVE");
    }
  });

  it("asks again a second after a refusal", () => {
    Device.refuseSleep(Refusal.Busy);
    Device.wait(minutes(30) + 999);
    expect(Device.isInDeepSleep).toBe(false);
    Device.wait(1 + TICK);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("says why, once, and stays in light sleep where no key can wake it", () => {
    Device.refuseSleep(Refusal.NoWakeSource, 1000);
    Device.waitDays(1);
    expect(Device.log).toBe("no key can end deep sleep here: staying in light sleep\n");
    expect(Device.isLightSleepOn).toBe(true);
    Device.recordActivity();
    expect(Device.state).toBe("ACTIVE");
  });
});
