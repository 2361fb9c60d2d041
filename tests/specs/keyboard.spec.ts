// This spec imports `start` and `onEvent`, as released specs do. The others use `Device.load`.
import { Cause, hours, minutes, Published, RadioMode, seconds } from "catnap-esp32/assembly";
import { onEvent, start } from "catnap-esp32/assembly/policies/keyboard";
import { Device } from "catnap-esp32/assembly/testing";
import { expectChange, TICK, WRAPS_US } from "./deadlines";

function figures(): string {
  return `${Published.scanMs.load()} ms, ${Published.brightness.load()}%, led1 ${Published.led1.load()}, radio ${Device.radio}`;
}

describe("keyboard", () => {
  beforeEach(() => {
    Device.install(start, onEvent);
    Device.boot();
  });

  it("publishes each level's figures", () => {
    expect(figures()).toBe("1 ms, 10%, led1 1, radio 1");
    Device.wait(minutes(4));
    expect(figures()).toBe("10 ms, 5%, led1 1, radio 1");
    Device.wait(minutes(7));
    expect(figures()).toBe("20 ms, 1%, led1 0, radio 0");
    Device.recordActivity();
    expect(figures()).toBe("1 ms, 10%, led1 1, radio 1");
  });

  it("samples the stick at every scan, and never polls the tower", () => {
    for (let level = 0; level < 3; level++) {
      expect(Published.stickMs.load() + Published.pollMs.load()).toBe(0);
      Device.wait(minutes(6));
    }
  });

  it("is IDLE from 3 minutes and DROWSY from 10 in all", () => {
    expectChange("ACTIVE", minutes(3), "IDLE", TICK);
    expectChange("IDLE", minutes(7) - TICK, "DROWSY", TICK);
  });

  it("counts from the latest activity", () => {
    Device.wait(minutes(3) - 1);
    Device.recordActivity();
    expectChange("ACTIVE", minutes(3), "IDLE", TICK);
  });

  it("is ACTIVE at once from IDLE and from DROWSY, and then steps down again", () => {
    for (let idle = 4; idle < 20; idle += 10) {
      Device.wait(minutes(idle));
      Device.recordActivity();
      expectChange("ACTIVE", minutes(3), "IDLE", TICK);
    }
  });

  it("runs once in 3 minutes of typing, and not at all while DROWSY", () => {
    Device.wait(seconds(1));
    const before = Device.events;
    for (let i = 0; i < 1800; i++) {
      Device.recordActivity();
      Device.wait(seconds(1));
    }
    expect(Device.events - before).toBe(10);
    Device.wait(minutes(11));
    const drowsy = Device.events;
    Device.waitDays(100);
    expect(Device.events).toBe(drowsy);
  });

  it("loses no activity that races with a step down", () => {
    for (let calls = 0; calls < 10; calls++) {
      Device.boot();
      Device.wait(minutes(3) - 1);
      Device.recordActivityAfterCalls(calls);
      Device.wait(seconds(1));
      expect(Device.state).toBe("ACTIVE");
    }
  });

  it("keeps its deadlines across every 32-bit wrap", () => {
    for (let i = 0; i < WRAPS_US.length; i++) {
      Device.setClockUs(WRAPS_US[i] - 60_000_000);
      Device.boot();
      expectChange("ACTIVE", minutes(3), "IDLE", TICK);
      expectChange("IDLE", minutes(7) - TICK, "DROWSY", TICK);
    }
  });

  it("is still DROWSY when a setting changes after 50 idle days, and still wakes", () => {
    Device.waitDays(49);
    for (let i = 0; i < 3 * 24 * 12; i++) {
      Device.wait(minutes(5));
      Device.set("channel", 1 + (i % 2));
      expect(Device.state).toBe("DROWSY");
    }
    Device.recordActivity();
    expectChange("ACTIVE", minutes(3), "IDLE", TICK);
  });

  it("works a running deadline out again when its setting changes", () => {
    Device.wait(minutes(1));
    Device.set("idle", minutes(2));
    expectChange("ACTIVE", minutes(1), "IDLE", TICK);
    Device.set("drowsy", hours(24));
    expectChange("IDLE", hours(24) - minutes(2) - TICK, "DROWSY", TICK);
  });

  it("moves either way at once when a timeout passes the idle time", () => {
    Device.wait(minutes(2));
    Device.set("idle", minutes(1));
    expect(Device.state).toBe("IDLE");
    Device.set("idle", minutes(5));
    expectChange("ACTIVE", minutes(3), "IDLE", TICK);
  });

  it("skips IDLE when drowsy is the shorter, after a wake too", () => {
    Device.set("drowsy", minutes(1));
    expectChange("ACTIVE", minutes(1), "DROWSY", TICK);
    Device.wait(minutes(5));
    Device.recordActivity();
    expectChange("ACTIVE", minutes(1), "DROWSY", TICK);
  });

  it("passes stuck and channel on", () => {
    expect(Published.stuckMs.load()).toBe(minutes(5));
    expect(Device.channel).toBe(1);
    Device.set("stuck", seconds(1));
    Device.set("channel", 6);
    expect(Published.stuckMs.load()).toBe(seconds(1));
    expect(Device.channel).toBe(6);
  });

  it("takes the idle time over in a swap, and clears the last policy's figures", () => {
    Device.wait(minutes(5));
    Published.stickMs.store(95);
    Published.pollMs.store(1800);
    Device.boot(Cause.Swap);
    expect(Published.stickMs.load() + Published.pollMs.load()).toBe(0);
    expect(Device.radio).toBe(RadioMode.Listening);
    expectChange("IDLE", minutes(5), "DROWSY", TICK);
  });

  throws("refuses a timeout under a second", () => {
    Device.set("idle", 999);
  });
});
