// Three batteries: "always" is watched in every state, "scoped" in ON, and "loaded" in ON at a rest.
import { Battery, Cause, Input, log, Machine, seconds, Setting } from "catnap-esp32/assembly";
import { Event, Kept, minutes, State, Timer } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { logged } from "./logged";

const READING = 10;

const OFF = State.named("OFF");
const ON = State.named("ON");
const cutoff = Setting.millivolts("cutoff", 3000, 2600, 4200);
const power = Input.named("power");
const rest = Timer.create();
const always = Battery.named("always", cutoff);
const scoped = Battery.named("scoped", cutoff, ON);
const loaded = Battery.named("loaded", cutoff, ON).readAt(rest);

Machine.on(Input.named("rest").activated, () => rest.start(0))
  .on(always.good, () => {
    Kept.slot(0).value = Event.current.value;
  })
  .on(always.flat, () => {
    Kept.slot(1).value = Event.current.value;
    log("always");
  })
  .on(scoped.flat, () => log("scoped"))
  .on(scoped.good, () => log("good"))
  .on(loaded.flat, () => log("loaded"));
OFF.on(power.activated, ON);
ON.on(power.deactivated, OFF);

function bootAt(millivolts: i32, cause: Cause = Cause.PowerOn): string {
  Device.load();
  Device.setMillivolts("always", millivolts);
  Device.boot(cause);
  Device.wait(READING);
  return logged();
}

describe("Battery of the whole machine", () => {
  it("is read at the start and every 10 s, whatever the state", () => {
    bootAt(3900);
    Device.tap("power", seconds(4));
    Device.wait(seconds(6) - READING - 1);
    expect(Device.readings("always")).toBe(1);
    Device.wait(1);
    expect(Device.readings("always")).toBe(2);
    Device.wait(minutes(10));
    expect(Device.readings("always")).toBe(62);
  });

  it("gives the reading as the value of its events", () => {
    bootAt(3900);
    expect(Kept.slot(0).value).toBe(3900);
    bootAt(2800);
    expect(Kept.slot(1).value).toBe(2800);
  });

  it("needs 150 mV over the cutoff at a boot, and only the cutoff after a swap", () => {
    expect(bootAt(3150)).toBe("");
    expect(bootAt(3149)).toBe("battery flat: 3149 mV, always");
    expect(bootAt(3000, Cause.Swap)).toBe("");
    expect(bootAt(2999, Cause.Swap)).toBe("battery flat: 2999 mV, always");
  });

  it("is flat at the second low reading in a row, and at each one after it", () => {
    bootAt(3900);
    Device.setMillivolts("always", 2999);
    Device.wait(seconds(10));
    expect(logged()).toBe("");
    Device.wait(seconds(20));
    expect(logged()).toBe("battery flat: 2999 mV, always, battery flat: 2999 mV, always");
  });
});

describe("Battery of a state", () => {
  beforeEach(() => {
    bootAt(3900);
  });

  it("is read only while the state lasts", () => {
    Device.wait(minutes(1));
    expect(Device.readings("scoped")).toBe(0);
    Device.tap("power", seconds(25));
    Device.wait(minutes(1));
    expect(Device.readings("scoped")).toBe(3);
    expect(logged()).toBe("good, good, good");
  });

  it("does not wake the policy once the state is left", () => {
    // Its next reading would be at 15 s, between those of "always" at 10 s and 20 s.
    Device.wait(seconds(5));
    Device.tap("power", seconds(1));
    Device.wait(seconds(5));
    const events = Device.events;
    Device.wait(seconds(8));
    expect(Device.events).toBe(events);
  });

  it("is read at once on each entry, and 10 s from then", () => {
    Device.tap("power", seconds(7));
    Device.press("power");
    Device.wait(seconds(10) - 1);
    expect(Device.readings("scoped")).toBe(2);
    Device.wait(1);
    expect(Device.readings("scoped")).toBe(3);
  });

  it("asks for the boot's margin only at its first reading", () => {
    Device.setMillivolts("scoped", 3100);
    Device.tap("power");
    Device.tap("power");
    expect(logged()).toBe("battery flat: 3100 mV, scoped, good");
  });

  it("counts low readings in a row across two visits", () => {
    Device.tap("power");
    Device.setMillivolts("scoped", 2999);
    Device.tap("power");
    Device.tap("power");
    expect(logged()).toBe("good, good, battery flat: 2999 mV, scoped");
  });

  it("calls a failed reading good", () => {
    Device.setMillivolts("scoped", 0);
    Device.tap("power");
    expect(logged()).toBe("good");
  });

  it("raises nothing for a reading that comes after the state is left", () => {
    Device.setMillivolts("scoped", 2600);
    Device.tap("power", READING - 1);
    Device.wait(seconds(1));
    expect(logged()).toBe("");
  });
});

describe("Battery that is read at a rest", () => {
  beforeEach(() => {
    bootAt(3900);
    Device.press("power");
    Device.wait(seconds(1));
  });

  it("is read on entry, and then at the first rest after each 10 s", () => {
    Device.tap("rest");
    Device.wait(seconds(34));
    expect(Device.readings("loaded")).toBe(1);
    Device.tap("rest");
    Device.tap("rest");
    expect(Device.readings("loaded")).toBe(2);
  });

  it("forgets a reading that was due when the state is entered again", () => {
    Device.wait(seconds(10));
    Device.release("power");
    Device.tap("rest");
    Device.press("power");
    Device.wait(seconds(1));
    Device.tap("rest");
    expect(Device.readings("loaded")).toBe(2);
  });
});
