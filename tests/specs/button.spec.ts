import { Button, Cause, Event, Gesture, log, seconds, Setting } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

const DEBOUNCE = 50;
const button = Button.named("button", Setting.timeout("hold", seconds(5)));

function start(cause: Cause): void {
  if (cause == Cause.Reset) button.begin(cause, seconds(2), seconds(3));
  else button.begin(cause);
}

function onEvent(event: Event): void {
  const gesture = button.follow(event);
  if (gesture == Gesture.Press) log(button.isWakingPress ? "waking" : "press");
  if (gesture == Gesture.Tap) log("tap");
  if (gesture == Gesture.Long) log("long");
  if (gesture == Gesture.Hold) log("hold");
  if (gesture == Gesture.Release) log("release");
}

function gestures(): string {
  return Device.log.trim().replaceAll("\n", " ");
}

function afterPressOf(length: i32): string {
  Device.tap("button", length);
  Device.wait(seconds(20));
  return gestures();
}

describe("Button", () => {
  beforeEach(() => {
    Device.install(start, onEvent);
    Device.boot();
    Device.wait(seconds(1));
  });

  it("ignores a press of 49 ms", () => {
    expect(afterPressOf(49)).toBe("");
  });

  it("counts a press once it has stood for 50 ms", () => {
    Device.press("button");
    Device.wait(DEBOUNCE - 1);
    expect(gestures()).toBe("");
    Device.wait(1);
    expect(gestures()).toBe("press");
  });

  it("makes one tap of a bouncing one", () => {
    for (let i = 0; i < 4; i++) Device.tap("button", 2);
    Device.tap("button", 200);
    for (let i = 0; i < 4; i++) Device.tap("button", 2);
    Device.wait(seconds(1));
    expect(gestures()).toBe("press tap");
  });

  it("rides out a gap of 49 ms in a hold", () => {
    Device.tap("button", seconds(3));
    Device.wait(49);
    expect(afterPressOf(seconds(2))).toBe("press long hold release");
  });

  it("takes 999 ms for a tap", () => {
    expect(afterPressOf(999)).toBe("press tap");
  });

  it("takes 1001 ms for no tap", () => {
    expect(afterPressOf(1001)).toBe("press long release");
  });

  it("takes 4999 ms for no hold", () => {
    expect(afterPressOf(4999)).toBe("press long release");
  });

  it("takes 5001 ms for a hold", () => {
    expect(afterPressOf(5001)).toBe("press long hold release");
  });

  it("holds at the shortest setting", () => {
    Device.set("hold", seconds(1));
    expect(afterPressOf(1001)).toBe("press long hold release");
  });

  it("works a hold out again when the setting changes under it", () => {
    Device.press("button");
    Device.wait(seconds(3));
    Device.set("hold", seconds(8));
    Device.wait(seconds(5) + DEBOUNCE - 1);
    expect(gestures()).toBe("press long");
    Device.wait(1);
    expect(gestures()).toBe("press long hold");
  });

  it("holds at once when the setting drops below the press so far", () => {
    Device.press("button");
    Device.wait(seconds(3));
    Device.set("hold", seconds(2));
    expect(gestures()).toBe("press long hold");
  });

  it("keeps the tap's second when the setting changes within it", () => {
    Device.press("button");
    Device.wait(500);
    Device.set("hold", seconds(9));
    expect(afterPressOf(600)).toBe("press long release");
  });

  it("is quiet under a button that stays down", () => {
    Device.press("button");
    Device.wait(seconds(6));
    const events = Device.events;
    Device.waitDays(50);
    expect(Device.events).toBe(events);
  });
});

describe("Button, down from the start", () => {
  beforeEach(() => {
    Device.install(start, onEvent);
    Device.press("button");
    Device.boot();
  });

  it("is a tap up to its own first mark", () => {
    expect(afterPressOf(9999)).toBe("waking tap");
  });

  it("is an ordinary press after a swap", () => {
    Device.boot(Cause.Swap);
    expect(afterPressOf(5001)).toBe("press long hold release");
  });

  it("is long from there", () => {
    expect(afterPressOf(10_001)).toBe("waking long release");
  });

  it("is no hold before its own second mark, whatever the setting", () => {
    Device.wait(seconds(11));
    Device.set("hold", seconds(1));
    expect(afterPressOf(3999)).toBe("waking long release");
  });

  it("is a hold from there", () => {
    expect(afterPressOf(15_001)).toBe("waking long hold release");
  });

  it("has the two marks that begin is given", () => {
    Device.boot(Cause.Reset);
    Device.wait(seconds(2) + DEBOUNCE);
    expect(gestures()).toBe("waking long");
    expect(afterPressOf(951)).toBe("waking long hold release");
  });

  it("is still the waking press if it bounces at the start", () => {
    Device.release("button");
    Device.boot();
    Device.wait(3);
    expect(afterPressOf(200)).toBe("waking tap");
  });

  it("is followed by ordinary presses", () => {
    afterPressOf(200);
    expect(afterPressOf(1001)).toBe("waking tap press long release");
  });
});
