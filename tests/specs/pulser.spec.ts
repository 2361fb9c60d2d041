import { Cause, hours, minutes, rgb, seconds } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { expectChange, WRAPS_US } from "./deadlines";

const DEBOUNCE = 50;
/** The first pulse follows the boot's reading of the battery. */
const READING = 10;
const GREEN = rgb(0, 64, 0);
const RED = rgb(64, 0, 0);

function pulses(): i32 {
  return Device.rises("motor_a") + Device.rises("motor_b");
}

/** The bridge stays exactly so for `length`. */
function expectBridge(a: i32, b: i32, length: i32): void {
  for (let i = 0; i < 2; i++) {
    expect(Device.duty("motor_a")).toBe(a);
    expect(Device.duty("motor_b")).toBe(b);
    Device.wait(i == 0 ? length - 1 : 1);
  }
}

function expectCoasting(): void {
  const before = pulses();
  expectBridge(0, 0, seconds(2));
  expect(pulses()).toBe(before);
}

function boot(): void {
  Device.load("pulser");
  Device.boot();
  Device.wait(READING);
}

describe("pulser's pulses", () => {
  beforeEach(boot);

  it("alternate, and have not drifted after 19 minutes", () => {
    for (let i = 0; i < 2; i++) {
      expectBridge(65, 0, 250);
      expectBridge(0, 0, 250);
      expectBridge(0, 65, 250);
      expectBridge(0, 0, 250);
      Device.wait(minutes(19));
    }
    expect(Device.isLightSleepOn).toBe(true);
    expect(Device.maxMhz).toBe(80);
  });

  it("leave a rest between the sides however long the pulse is set", () => {
    Device.set("pulse", 1000);
    expectBridge(65, 0, 480);
    expectBridge(0, 0, 20);
    expectBridge(0, 65, 480);
  });

  it("keep an odd cycle whole", () => {
    Device.set("cycle", 1001);
    Device.wait(100 * 1001 - 1);
    expectBridge(0, 0, 1);
    expectBridge(65, 0, 250);
    expectBridge(0, 0, 250);
    expectBridge(0, 65, 250);
  });

  it("take new settings in the middle of a pulse", () => {
    Device.wait(100);
    Device.set("intensity", 30);
    Device.set("pulse", 400);
    Device.set("cycle", seconds(2));
    expectBridge(30, 0, 300);
    expectBridge(0, 0, 600);
    expectBridge(0, 30, 400);
  });

  it("are not switched on by a setting during a rest", () => {
    Device.wait(300);
    Device.set("intensity", 30);
    Device.set("pulse", 400);
    expectBridge(0, 0, 200);
  });

  it("do not race to catch up when the cycle is cut", () => {
    Device.set("cycle", seconds(10));
    Device.wait(seconds(4));
    Device.set("cycle", 200);
    expect(pulses()).toBe(2);
    expectBridge(0, 65, 80);
  });
});

describe("pulser's settings", () => {
  beforeEach(boot);

  it("take each end of their ranges", () => {
    const names = ["cycle", "pulse", "cutoff"];
    const ends = [200, 10_000, 10, 1000, 2600, 4200];
    for (let i = 0; i < ends.length; i++) {
      Device.set(names[i / 2], ends[i]);
      expect(Device.setting(names[i / 2])).toBe(ends[i]);
    }
  });

  itThrows("refuse a cycle under 200 ms", () => Device.set("cycle", 199));
  itThrows("refuse a cycle over 10 s", () => Device.set("cycle", 10_001));
  itThrows("refuse a pulse under 10 ms", () => Device.set("pulse", 9));
  itThrows("refuse a pulse over 1 s", () => Device.set("pulse", 1001));
  itThrows("refuse a cutoff under 2.6 V", () => Device.set("cutoff", 2599));
  itThrows("refuse a cutoff over 4.2 V", () => Device.set("cutoff", 4201));
});

describe("pulser's session", () => {
  beforeEach(boot);

  it("opens with an animation that leaves the light dark", () => {
    for (let blue = 64; blue >= 0; blue -= 16) {
      expect(Device.colour("light")).toBe(blue);
      Device.wait(200);
    }
    Device.wait(seconds(5));
    expect(Device.colour("light")).toBe(0);
  });

  it("ends at 20 minutes with a second of green, across every 32-bit wrap", () => {
    for (let i = 0; i < WRAPS_US.length; i++) {
      Device.setClockUs(WRAPS_US[i] - 60_000_000);
      Device.boot();
      Device.wait(READING);
      expectChange("SESSION", minutes(20) - READING, "FINISHED");
      expect(Device.colour("light")).toBe(GREEN);
      expectChange("FINISHED", seconds(1), "SLEEP");
      expect(Device.isInDeepSleep).toBe(true);
    }
  });

  it("starts whole again at a press after 50 days", () => {
    Device.waitDays(50);
    expect(Device.boots).toBe(1);
    Device.tap("button", 150);
    expectChange("SESSION", minutes(20) - 150, "FINISHED");
  });

  it("is extended by a press of 999 ms", () => {
    Device.wait(minutes(5));
    Device.tap("button", 999);
    expectChange("SESSION", minutes(20) + DEBOUNCE, "FINISHED");
    expect(Device.log).toBe("session extended\n");
  });

  it("is left alone by presses of 1001 and 4999 ms", () => {
    Device.wait(minutes(5) - READING);
    Device.tap("button", 1001);
    Device.wait(seconds(1));
    Device.tap("button", 4999);
    expectChange("SESSION", minutes(15) - seconds(7), "FINISHED");
  });

  it("is worked out again when its setting changes", () => {
    Device.wait(minutes(5) - READING);
    Device.set("session", hours(24));
    Device.set("session", minutes(6));
    expectChange("SESSION", minutes(1), "FINISHED");
  });

  it("ends at once when its setting drops below the time so far", () => {
    Device.wait(minutes(5));
    Device.set("session", minutes(1));
    expectChange("FINISHED", seconds(1), "SLEEP");
  });

  it("is not revived by a press or a setting once it is ending", () => {
    Device.wait(minutes(20));
    Device.tap("button");
    Device.set("session", hours(1));
    Device.set("countdown", hours(1));
    expectCoasting();
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("waits for a button that is down at its end", () => {
    Device.wait(minutes(20) - seconds(1));
    Device.press("button");
    Device.wait(seconds(10));
    expect(Device.state).toBe("WAIT_RELEASE");
    expect(Device.colour("light")).toBe(0);
    expect(Device.log).toBe("");
  });

  it("is stopped by an emergency, in mid-pulse", () => {
    Device.postponeSleep(true);
    Device.emergencyStop();
    expectCoasting();
    expect(Device.state).toBe("SLEEP");
    expect(Device.colour("light")).toBe(0);
  });

  it("does not start after a fault or a brown-out", () => {
    for (let cause = Cause.Fault; cause <= Cause.BrownOut; cause++) {
      Device.load("pulser");
      Device.boot(cause);
      Device.wait(DEBOUNCE);
      expect(Device.isInDeepSleep).toBe(true);
      expect(pulses()).toBe(0);
    }
  });
});

function counted(numbers: i32[]): string {
  return numbers.map<string>((number) => `countdown ${number}\n`).join("");
}

describe("pulser's countdown", () => {
  beforeEach(() => {
    boot();
    Device.wait(seconds(1) + 100);
    Device.press("button");
    expectChange("SESSION", seconds(5) + DEBOUNCE, "COUNTDOWN");
  });

  it("coasts, counts on the light and in the log, and then waits for release", () => {
    const before = pulses();
    for (let left = 5; left > 0; left--) {
      expect(Device.colour("light")).toBe(rgb(16 * left, 6 * left, 0));
      expect(Device.state).toBe("COUNTDOWN");
      expectBridge(0, 0, seconds(1));
    }
    expect(Device.state).toBe("WAIT_RELEASE");
    expect(Device.log).toBe(counted([5, 4, 3, 2, 1]));
    expect(pulses()).toBe(before);
  });

  it("sleeps with no blink on a release in its last millisecond", () => {
    Device.wait(seconds(5) - DEBOUNCE - 1);
    Device.release("button");
    Device.wait(DEBOUNCE);
    expect(Device.isInDeepSleep).toBe(true);
    expect(Device.rises("status_led")).toBe(0);
  });

  it("is no brighter for being longer than five seconds", () => {
    Device.set("countdown", seconds(8));
    Device.wait(seconds(1));
    expect(Device.colour("light")).toBe(rgb(80, 30, 0));
  });

  it("counts a part of a second as one", () => {
    Device.set("countdown", 1001);
    Device.wait(seconds(2));
    expect(Device.log).toBe(counted([5, 1]));
  });

  it("sleeps at once on a release", () => {
    Device.release("button");
    expectChange("COUNTDOWN", DEBOUNCE, "SLEEP");
  });

  it("is worked out again when its setting changes", () => {
    Device.wait(1500);
    Device.set("countdown", seconds(8));
    expectChange("COUNTDOWN", 6500, "WAIT_RELEASE");
    expect(Device.log).toBe(counted([5, 4, 6, 5, 4, 3, 2, 1]));
  });
});

describe("pulser's waking press", () => {
  beforeEach(() => {
    Device.load("pulser");
    Device.set("intensity", 30);
    Device.press("button");
    Device.boot(Cause.Pin);
  });

  it("is no gesture for 10 s", () => {
    Device.tap("button", 9999);
    expectChange("SESSION", minutes(20) - 9999, "FINISHED");
    expect(Device.rises("status_led")).toBe(0);
    expect(Device.setting("intensity")).toBe(30);
  });

  it("lights the status LED from 10 s, and a release then clears the settings and sleeps", () => {
    Device.wait(seconds(10) + DEBOUNCE - 1);
    expect(Device.duty("status_led")).toBe(0);
    Device.wait(1);
    expect(Device.duty("status_led")).toBe(100);
    Device.tap("button", 4999 - DEBOUNCE);
    expectChange("SESSION", DEBOUNCE, "SLEEP");
    expect(Device.setting("intensity")).toBe(65);
    expect(Device.log).toBe("settings cleared\n");
  });

  it("clears nothing from 15 s, coasts, and waits for release", () => {
    Device.wait(READING);
    expectChange("SESSION", seconds(15) + DEBOUNCE - READING, "WAIT_RELEASE");
    expectCoasting();
    Device.release("button");
    Device.wait(DEBOUNCE);
    expect(Device.isInDeepSleep).toBe(true);
    expect(Device.setting("intensity")).toBe(30);
  });

  it("clears nothing if the session ends under it", () => {
    Device.set("session", seconds(12));
    Device.tap("button", seconds(12) + 500);
    expect(Device.duty("status_led")).toBe(0);
    Device.wait(seconds(1));
    expect(Device.setting("intensity")).toBe(30);
  });
});

/** Gives the next periodic reading this value. */
function read(millivolts: i32): void {
  Device.setMillivolts("battery", millivolts);
  Device.wait(seconds(10));
}

function bootAt(millivolts: i32, cause: Cause = Cause.PowerOn, cutoff: i32 = 0): string {
  Device.load("pulser");
  if (cutoff != 0) Device.set("cutoff", cutoff);
  Device.setMillivolts("battery", millivolts);
  Device.boot(cause);
  Device.wait(READING);
  return Device.state;
}

describe("pulser's battery", () => {
  beforeEach(() => {
    boot();
    Device.wait(260);
  });

  it("is read every 10 s, with the motor off throughout", () => {
    Device.set("pulse", 1000);
    for (let ms = 0; ms < 61_000; ms++) {
      const before = Device.readings("battery");
      Device.wait(1);
      if (Device.readings("battery") == before) continue;
      expectBridge(0, 0, READING);
      ms += READING;
    }
    expect(Device.readings("battery")).toBe(7);
  });

  it("ends the session at the second reading in a row under the cutoff", () => {
    read(3199);
    expect(Device.state).toBe("SESSION");
    read(3199);
    expect(Device.log).toBe("battery flat: 3199 mV\n");
    for (let i = 0; i < 6; i++) {
      expect(Device.state).toBe("LOW_BATTERY");
      expect(Device.colour("light")).toBe(i % 2 == 0 ? RED : 0);
      expectBridge(0, 0, 250);
    }
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("starts counting again after a reading at the cutoff", () => {
    read(3199);
    read(3200);
    read(3199);
    expect(Device.state).toBe("SESSION");
  });

  it("passes over a failed reading and one under 2.5 V", () => {
    read(2500);
    read(0);
    read(2499);
    expect(Device.state).toBe("SESSION");
    read(2500);
    expect(Device.state).toBe("LOW_BATTERY");
  });

  it("follows the cutoff setting", () => {
    Device.set("cutoff", 3600);
    read(3599);
    read(3599);
    expect(Device.state).toBe("LOW_BATTERY");
  });

  it("counts a boot's reading as the first of two", () => {
    // A first reading under the cutoff ends the session by itself, unless the cutoff has just risen.
    Device.setMillivolts("battery", 3500);
    Device.boot();
    Device.set("cutoff", 3600);
    Device.wait(seconds(10));
    expect(Device.state).toBe("SESSION");
    Device.wait(270);
    expect(Device.state).toBe("LOW_BATTERY");
  });

  it("needs 150 mV over a changed cutoff at a boot", () => {
    expect(bootAt(3750, Cause.PowerOn, 3600)).toBe("SESSION");
    expect(bootAt(3749, Cause.PowerOn, 3600)).toBe("LOW_BATTERY");
    expect(bootAt(2950, Cause.Pin, 2800)).toBe("SESSION");
    expect(bootAt(2949, Cause.Pin, 2800)).toBe("LOW_BATTERY");
  });

  it("needs 3.35 V at a boot, or no battery at all", () => {
    expect(bootAt(3350)).toBe("SESSION");
    expect(bootAt(2499)).toBe("SESSION");
    expect(bootAt(0)).toBe("SESSION");
    expect(bootAt(3349)).toBe("LOW_BATTERY");
    expectChange("LOW_BATTERY", 1500, "SLEEP");
    expect(pulses()).toBe(0);
  });

  it("needs only the cutoff after a swap", () => {
    expect(bootAt(3200, Cause.Swap)).toBe("SESSION");
    expect(bootAt(3199, Cause.Swap)).toBe("LOW_BATTERY");
  });

  it("is left alone once the session is over", () => {
    Device.press("button");
    Device.wait(minutes(5));
    expect(Device.readings("battery")).toBe(1);
  });
});
