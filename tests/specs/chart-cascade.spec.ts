// Cascades as the targets of transitions. Each input leads to one of them, or to MENU.
import { Cascade, Input, log, Machine, minutes, seconds } from "catnap-esp32/assembly";
import { Setting, Start, State } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { expectChange, TICK } from "./deadlines";
import { logged } from "./logged";

const MENU = State.named("MENU");
const BRIGHT = State.named("BRIGHT");
const DIM = State.named("DIM");
const DARK = State.named("DARK");
const PLAYING = State.named("PLAYING");
const PAUSED = State.named("PAUSED");

const short = Cascade.from(BRIGHT).then(Setting.timeout("dim", seconds(10)), DIM);
const long = short.then(Setting.timeout("dark", seconds(30)), DARK);
const player = Cascade.from(PLAYING).then(Setting.timeout("pause", seconds(20)), PAUSED);

Machine.on(Start.any, MENU)
  .on(Input.named("menu").activated, MENU)
  .on(Input.named("short").activated, short)
  .on(Input.named("long").activated, long)
  .on(Input.named("player").activated, player);
BRIGHT.onEnter(() => log("bright"));
DIM.onEnter(() => log("dim")).onExit(() => log("not dim"));

function choose(target: string): void {
  Device.tap(target, 0);
}

describe("Cascade in a statechart", () => {
  beforeEach(() => {
    Device.load();
    Device.boot();
  });

  it("does nothing until it is entered", () => {
    Device.recordActivity();
    Device.set("dim", seconds(5));
    Device.wait(minutes(1));
    expect(Device.state).toBe("MENU");
  });

  it("steps down, and activity brings back its first state, with their actions", () => {
    choose("long");
    expectChange("BRIGHT", seconds(10), "DIM", TICK);
    expectChange("DIM", seconds(20) - TICK, "DARK", TICK);
    Device.recordActivity();
    expect(logged()).toBe("bright, dim, not dim, bright");
  });

  it("does not enter a state again that it stays in", () => {
    choose("long");
    for (let i = 0; i < 10; i++) {
      Device.wait(seconds(5));
      Device.recordActivity();
    }
    Device.wait(seconds(11));
    Device.set("dark", seconds(40));
    expect(logged()).toBe("bright, dim");
  });

  it("no longer moves the machine once it is left", () => {
    choose("long");
    Device.wait(seconds(11));
    choose("menu");
    Device.set("dim", seconds(5));
    Device.wait(minutes(1));
    Device.recordActivity();
    Device.wait(minutes(1));
    expect(Device.state).toBe("MENU");
    expect(logged()).toBe("bright, dim, not dim");
  });

  it("is entered again at the state for the idle time", () => {
    choose("long");
    choose("menu");
    Device.wait(seconds(15));
    choose("long");
    expectChange("DIM", seconds(15), "DARK", TICK);
  });

  it("counts activity that came while it was left", () => {
    choose("long");
    Device.wait(minutes(1));
    choose("menu");
    Device.recordActivity();
    Device.wait(seconds(4));
    choose("long");
    expectChange("BRIGHT", seconds(6), "DIM", TICK);
    Device.recordActivity();
    expect(Device.state).toBe("BRIGHT");
  });

  it("gives way to a cascade of other states, with that one's timeouts", () => {
    choose("long");
    Device.wait(seconds(5));
    choose("player");
    expectChange("PLAYING", seconds(15), "PAUSED", TICK);
    Device.wait(minutes(1));
    Device.recordActivity();
    expectChange("PLAYING", seconds(20), "PAUSED", TICK);
  });

  it("gives way to a cascade that shares its states", () => {
    choose("long");
    Device.wait(minutes(1));
    choose("short");
    Device.wait(minutes(1));
    expect(Device.state).toBe("DIM");
    choose("long");
    expect(Device.state).toBe("DARK");
  });
});
