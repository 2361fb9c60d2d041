import {
  ActivityTracker,
  AtomicU32,
  AtomicU8,
  Event,
  EventKind,
  hours,
  seconds,
} from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

// A policy that answers the application: cell 0 asks, cell 1 is the idle time, cell 2 counts signals.
const LOOK = 1;
const WATCH = 2;
const UNWATCH = 3;
const request = AtomicU8.user(0);
const answer = AtomicU32.user(1);
const signals = AtomicU8.user(2);

function start(): void {
  answer.store(ActivityTracker.idle);
}

function onEvent(event: Event): void {
  if (event.kind == EventKind.Activity) {
    ActivityTracker.signalled();
    signals.store(signals.load() + 1);
  } else if (!event.from(request)) return;
  else if (request.load() == LOOK) answer.store(ActivityTracker.idle);
  else if (request.load() == WATCH) answer.store(ActivityTracker.watch());
  else ActivityTracker.unwatch();
}

function ask(what: u32): i32 {
  Device.storeUserCell(0, what);
  return answer.load();
}

function expectIdle(ms: i32): void {
  expect(ask(LOOK)).toBeLessThanOrEqual(ms);
  expect(ask(LOOK)).toBeGreaterThanOrEqual(max(ms - 2, 0));
}

/** The timestamp's 32 bits of 1024 µs come round after this many milliseconds. */
const STAMP_WRAP_MS: i64 = 4_398_046_511;

function waitOneWrap(): void {
  Device.waitDays(50);
  Device.wait((STAMP_WRAP_MS - 50 * 86_400_000) as i32);
}

describe("ActivityTracker", () => {
  beforeEach(() => {
    Device.install(start, onEvent);
    Device.boot();
  });

  it("counts from the boot, then from the latest activity", () => {
    expectIdle(0);
    Device.wait(seconds(7));
    expectIdle(seconds(7));
    Device.recordActivity();
    expectIdle(0);
    Device.wait(hours(24));
    expectIdle(hours(24));
  });

  it("never overstates, wherever in a tick the activity falls", () => {
    for (let i = 0; i < 130; i++) {
      Device.recordActivity();
      Device.wait(3);
      expectIdle(3);
    }
  });

  it("counts from the last microsecond of the activity's tick", () => {
    Device.setClockUs(1022);
    Device.boot();
    Device.wait(1);
    expect(ask(LOOK)).toBe(0);
  });

  it("does not run the policy for activity that it did not ask about", () => {
    Device.recordActivity();
    expect(Device.events).toBe(0);
  });

  it("signals once after watch", () => {
    ask(WATCH);
    Device.recordActivity();
    Device.recordActivity();
    expect(signals.load()).toBe(1);
  });

  it("does not signal after unwatch", () => {
    ask(WATCH);
    ask(UNWATCH);
    Device.recordActivity();
    expect(signals.load()).toBe(0);
  });

  it("loses no activity that races with watch", () => {
    for (let calls = 0; calls < 6; calls++) {
      Device.boot();
      Device.wait(seconds(5));
      Device.recordActivityAfterCalls(calls);
      const idle = ask(WATCH);
      expect(idle == 0 || signals.load() == 1).toBe(true);
    }
  });

  it("counts across every 32-bit wrap of the clock", () => {
    const wrapsUs: i64[] = [1 << 31, 1 << 32, 1000 << 31, 1000 << 32, 1 << 41, 1 << 42, 1 << 43];
    for (let i = 0; i < wrapsUs.length; i++) {
      Device.setClockUs(wrapsUs[i] - 5_000_000);
      Device.boot();
      Device.wait(seconds(2));
      Device.recordActivity();
      Device.wait(seconds(10));
      expectIdle(seconds(10));
    }
  });

  it("does not take 50 idle days, or a whole wrap of the timestamp, for none", () => {
    Device.waitDays(50);
    expect(ask(LOOK)).toBe(i32.MAX_VALUE);
    Device.boot();
    waitOneWrap();
    Device.wait(seconds(1));
    expect(ask(LOOK)).toBe(i32.MAX_VALUE);
  });

  it("sees activity whose timestamp has wrapped to the very same value", () => {
    ask(WATCH);
    waitOneWrap();
    Device.wait(1);
    Device.recordActivity();
    Device.wait(seconds(1));
    expectIdle(seconds(1));
  });
});
