// What the shim does to a policy, as a spec sees it. Each of these is what a device does.
import { ActivityTracker, Analog, AtomicU32, Cause, DeepSleep } from "catnap-esp32/assembly";
import { Event, EventKind, Input, Kept, log, Output, Published } from "catnap-esp32/assembly";
import { Radio, RadioMode, seconds, Setting, State, Timer } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

const enum Order {
  ThreeReadings,
  SendEarly,
  SendTwice,
  ClearSettings,
  TwoTimers,
  AllOn,
  Sleep,
  SleepIfIdle,
}

class Frame {
  number: u8;
}

const AWAKE = State.named("AWAKE");
const order = AtomicU32.user(0);
const level = Setting.percent("level", 50);
const speed = Published.named("speed");
const button = Input.named("button");
const battery = Analog.named("battery");
// echo.json makes the first a motor, and not the second.
const pump = Output.named("pump");
const lamp = Output.named("lamp");
const first = Timer.create();
const second = Timer.create();
const starts = Kept.slot(0);
const frame: Frame = { number: 1 };

function start(_cause: Cause): void {
  starts.value++;
  speed.store(level.value);
}

function onEvent(event: Event): void {
  if (event.from(order)) obey(order.load());
  else if (event.from(battery)) log("{} mV", event.value);
  else if (event.from(level)) log("level {}", level.value);
  else if (event.from(first)) log("first");
  else if (event.from(second)) log("second");
  else if (event.kind == EventKind.Sent) log("sent {}", event.value);
  else if (event.kind == EventKind.SleepRefused) log("refused {}", event.value);
}

function obey(what: Order): void {
  switch (what) {
    case Order.ThreeReadings:
      for (let i = 0; i < 3; i++) battery.measure();
      return;
    case Order.SendEarly:
      Radio.set(RadioMode.OnDemand, 1);
      return Radio.send(frame);
    case Order.SendTwice:
      Radio.send(frame);
      return Radio.send(frame);
    case Order.ClearSettings:
      return Setting.clearAll();
    case Order.TwoTimers:
      second.start(5);
      return first.start(5);
    case Order.AllOn:
      pump.on();
      return lamp.on();
    case Order.Sleep:
      return DeepSleep.request(button.wake, seconds(10));
    case Order.SleepIfIdle:
      if (ActivityTracker.idle > seconds(1)) DeepSleep.request(button.wake);
  }
}

function logAfter(what: Order): string {
  const before = Device.log.length;
  Device.storeUserCell(0, what);
  Device.wait(100);
  return Device.log.slice(before).trim().replaceAll("\n", ", ");
}

function dutiesAfterAllOn(): string {
  logAfter(Order.AllOn);
  return `pump ${Device.duty("pump")}, lamp ${Device.duty("lamp")}`;
}

beforeEach(() => {
  Device.install(start, onEvent);
  Device.boot();
});

describe("events", () => {
  it("answer three requests for a reading with one", () => {
    expect(logAfter(Order.ThreeReadings)).toBe("3900 mV");
    expect(Device.readings("battery")).toBe(1);
  });

  it("carry a reading to the millivolt, however high", () => {
    const voltages = [0, 1, 4294, 4295, 12_345, 60_001];
    for (let i = 0; i < voltages.length; i++) {
      Device.setMillivolts("battery", voltages[i]);
      expect(logAfter(Order.ThreeReadings)).toBe(`${voltages[i]} mV`);
    }
  });

  it("come from timers that end together in the order of their declarations", () => {
    expect(logAfter(Order.TwoTimers)).toBe("first, second");
  });

  it("tell of each setting that clearing has changed", () => {
    expect(logAfter(Order.ClearSettings)).toBe("");
    Device.set("level", 10);
    expect(logAfter(Order.ClearSettings)).toBe("level 50");
  });
});

describe("the radio", () => {
  it("loses a frame that is sent before it is ready", () => {
    expect(logAfter(Order.SendEarly)).toBe("sent 0");
    expect(Device.framesSent).toBe(0);
  });

  it("has one frame in the air at a time", () => {
    logAfter(Order.SendEarly);
    expect(logAfter(Order.SendTwice)).toBe("sent 0, sent 1");
    expect(Device.framesSent).toBe(1);
  });
});

describe("a motor", () => {
  it("is cut by the emergency stop, and stays off until a swap", () => {
    expect(dutiesAfterAllOn()).toBe("pump 100, lamp 100");
    Device.emergencyStop();
    expect(Device.duty("pump")).toBe(0);
    expect(dutiesAfterAllOn()).toBe("pump 0, lamp 100");
    Device.boot(Cause.Swap);
    expect(dutiesAfterAllOn()).toBe("pump 100, lamp 100");
  });

  it("stays off after a fault or a brown-out, until a press", () => {
    for (let cause = Cause.Fault; cause <= Cause.BrownOut; cause++) {
      Device.boot(cause);
      expect(dutiesAfterAllOn()).toBe("pump 0, lamp 100");
      Device.tap("button");
      expect(dutiesAfterAllOn()).toBe("pump 100, lamp 100");
    }
  });
});

describe("a start", () => {
  it("has the kept words after deep sleep, and not after a swap, a fault or a reset", () => {
    for (let cause = Cause.Reset; cause <= Cause.BrownOut; cause++) {
      logAfter(Order.Sleep);
      Device.wait(seconds(10));
      expect(starts.value).toBe(2);
      Device.boot(cause);
      expect(starts.value).toBe(1);
    }
  });

  it("does not follow the third fault in a row", () => {
    for (let i = 0; i < 2; i++) Device.boot(Cause.Fault);
    expect(AWAKE.isCurrent).toBe(true);
    Device.boot(Cause.Fault);
    expect(Device.boots).toBe(3);
    expect(Device.state).toBe("");
  });

  it("publishes a value by name", () => {
    Device.set("level", 70);
    Device.boot();
    expect(speed.load()).toBe(70);
    expect(Published.named("speed").load()).toBe(70);
  });
});

describe("deep sleep", () => {
  it("is refused under a pressed wake pin", () => {
    Device.press("button");
    expect(logAfter(Order.Sleep)).toBe("refused 2");
  });

  it("is refused for activity between the policy's look at the idle time and its request", () => {
    // The calls read the order, the timestamp and the clock, and then ask for the sleep.
    for (let calls = 2; calls <= 3; calls++) {
      Device.wait(seconds(2));
      Device.recordActivityAfterCalls(calls);
      expect(logAfter(Order.SleepIfIdle)).toBe("refused 3");
    }
    Device.wait(seconds(2));
    logAfter(Order.SleepIfIdle);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("is refused for activity while it is put off", () => {
    Device.postponeSleep(true);
    logAfter(Order.Sleep);
    Device.recordActivity();
    Device.postponeSleep(false);
    expect(Device.log).toBe("refused 3\n");
  });
});
