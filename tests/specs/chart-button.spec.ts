// A button's events in a statechart. The setting `first` chooses the state that listens to them.
import { Button, Cause, log, Machine, seconds, Setting, Start, State } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { logged } from "./logged";

const DEBOUNCE = 50;

const PLAIN = State.named("PLAIN").final();
const BOTH = State.named("BOTH").final();
const PARENT = State.parent("PARENT");
const CHILD = State.named("CHILD", PARENT).final();
const first = Setting.count("first", 0, 0, 2);
const button = Button.named("button", Setting.timeout("hold", seconds(5)));
const other = Button.named("other", Setting.timeout("other_hold", seconds(3))).withWakingTimes(
  seconds(2),
  seconds(4),
);

Machine.on(Start.any.when(isBothFirst), BOTH)
  .on(Start.any.when(isChildFirst), CHILD)
  .on(other.longPressed, () => log("other long"))
  .on(other.held, () => log("other held"));

PLAIN.on(button.pressed, () => log("pressed"))
  .on(button.longPressed, () => log("long"))
  .on(button.held, () => log("held"))
  .on(button.released, () => log("released"));

// The wider events come first, so that the order of the lines cannot be what chooses.
BOTH.on(button.pressed, () => log("pressed"))
  .on(button.longPressed, () => log("long"))
  .on(button.held, () => log("held"))
  .on(button.released, () => log("released"))
  .on(button.tapped, () => log("tapped"))
  .on(button.waking.pressed, () => log("waking pressed"))
  .on(button.waking.longPressed, () => log("waking long"))
  .on(button.waking.held, () => log("waking held"))
  .on(button.waking.released, () => log("waking released"))
  .on(button.waking.tapped, () => log("waking tapped"));

PARENT.on(button.waking.pressed, () => log("parent's waking pressed")).on(
  button.waking.tapped,
  () => log("parent's waking tapped"),
);
CHILD.on(button.pressed, () => log("child's pressed"));

function isBothFirst(): bool {
  return first.value == 1;
}

function isChildFirst(): bool {
  return first.value == 2;
}

function loadIn(state: string): void {
  Device.load();
  Device.set("first", ["PLAIN", "BOTH", "CHILD"].indexOf(state));
}

function afterPress(state: string, length: i32): string {
  loadIn(state);
  Device.boot();
  Device.wait(seconds(1));
  Device.tap("button", length);
  Device.wait(seconds(20));
  return logged();
}

function afterWakingPress(
  state: string,
  length: i32,
  cause: Cause = Cause.Pin,
  input: string = "button",
): string {
  loadIn(state);
  Device.press(input);
  Device.boot(cause);
  Device.wait(length);
  Device.release(input);
  Device.wait(seconds(20));
  return logged();
}

describe("Button in a statechart", () => {
  it("raises nothing for a press of 49 ms", () => {
    expect(afterPress("BOTH", DEBOUNCE - 1)).toBe("");
  });

  it("raises each event once, by the length of the press", () => {
    expect(afterPress("BOTH", 999)).toBe("pressed, tapped");
    expect(afterPress("BOTH", 1001)).toBe("pressed, long, released");
    expect(afterPress("BOTH", 4999)).toBe("pressed, long, released");
    expect(afterPress("BOTH", 5001)).toBe("pressed, long, held, released");
  });

  it("counts a tap as a release where no transition waits for a tap", () => {
    expect(afterPress("PLAIN", 100)).toBe("pressed, released");
  });

  it("prefers the waking events for the press that was down at boot, at 10 s and 15 s", () => {
    expect(afterWakingPress("BOTH", 9999)).toBe("waking pressed, waking tapped");
    expect(afterWakingPress("BOTH", 10_001)).toBe("waking pressed, waking long, waking released");
    expect(afterWakingPress("BOTH", 14_999)).toBe("waking pressed, waking long, waking released");
    expect(afterWakingPress("BOTH", 15_001)).toBe(
      "waking pressed, waking long, waking held, waking released",
    );
  });

  it("raises the plain events for the press after the waking one", () => {
    afterWakingPress("BOTH", 100);
    Device.tap("button");
    Device.wait(DEBOUNCE);
    expect(logged()).toBe("waking pressed, waking tapped, pressed, tapped");
  });

  it("gives the waking press to the plain events where a state has no others", () => {
    expect(afterWakingPress("PLAIN", 9999)).toBe("pressed, released");
    expect(afterWakingPress("PLAIN", 15_001)).toBe("pressed, long, held, released");
  });

  it("prefers a child's plain event to its parent's waking one", () => {
    expect(afterWakingPress("CHILD", 100)).toBe("child's pressed, parent's waking tapped");
  });

  it("takes a press that is down at a swap for a plain one", () => {
    expect(afterWakingPress("BOTH", 100, Cause.Swap)).toBe("pressed, tapped");
  });

  it("keeps a second button's events and waking times apart", () => {
    expect(afterWakingPress("BOTH", 1999, Cause.Pin, "other")).toBe("");
    expect(afterWakingPress("BOTH", 3999, Cause.Pin, "other")).toBe("other long");
    expect(afterWakingPress("BOTH", 4001, Cause.Pin, "other")).toBe("other long, other held");
  });
});
