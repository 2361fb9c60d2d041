import { AtomicU32, Cause, Duration, Event, EventKind, Input, log } from "catnap-esp32/assembly";
import { Machine, seconds, Setting, Signal, Start, State, Trigger } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

const OUTER = State.parent("OUTER");
const INNER = State.parent("INNER", OUTER);
const A = State.named("A", INNER);
const B = State.named("B", INNER);
const C = State.named("C", OUTER);
const D = State.named("D");

const go = Input.named("go");
const up = Input.named("up");
const cell = AtomicU32.user(0);
const whole = Setting.timeout("whole", seconds(100));
const short = Setting.timeout("short", seconds(10));
const beat = Setting.timeout("beat", seconds(3));
const alarm = Signal.named("alarm");

Machine.onEnter(() => log("+M"))
  .on(Start.by(Cause.Swap), C, () => log("swap"))
  .on(
    Start.any.when(() => up.isActive),
    B,
  )
  .on(alarm, D, () => log("alarm {}", Event.current.value))
  .onEvent(listen);
OUTER.onEnter(() => log("+O"))
  .onExit(() => log("-O"))
  .after(whole, D)
  .on(up.activated, OUTER)
  .on(go.changed, () => log("outer"));
INNER.onEnter(() => log("+I")).onExit(() => log("-I"));
A.onEnter(() => log("+A"))
  .onExit(() => log("-A"))
  .after(short, B)
  .on(go.activated, C, () => log("A to C"))
  .on(
    go.activated.when(() => cell.load() == 1),
    B,
  )
  .on(
    go.activated.when(() => cell.load() == 2),
    A,
  )
  .on(
    go.activated.when(() => cell.load() == 3),
    OUTER.restartTimeouts,
  );
B.onEnter(() => log("+B"))
  .onExit(() => log("-B"))
  .every(beat, () => log("beat"))
  .ignore(go.activated);
C.onEnter(() => log("+C"))
  .onExit(() => log("-C"))
  .after(twiceShort, A)
  .on(
    Trigger.after(seconds(5)).when(() => cell.load() == 1),
    D,
  );
D.onEnter(() => log("+D")).final();

function twiceShort(): Duration {
  return 2 * short.value;
}

function listen(event: Event): void {
  if (event.kind == EventKind.Timer) log("a timeout was given to a listener");
  if (event.from(cell) && cell.load() == 9) raiseAlarm();
}

function raiseAlarm(): void {
  alarm.raise(INNER.isCurrent ? State.current.number + 10 : 0);
}

let seen = 0;

/** What has been logged since the last time. */
function news(): string {
  const text = Device.log.slice(seen);
  seen += text.length;
  return text.trim().replaceAll("\n", " ");
}

function load(): void {
  Device.load();
  seen = 0;
}

function boot(): void {
  load();
  Device.boot();
  news();
}

function expectFor(state: string, length: i32): void {
  Device.wait(length - 1);
  expect(Device.state).toBe(state);
  Device.wait(1);
}

describe("a statechart's start", () => {
  beforeEach(load);

  it("enters the first state from the outside inwards", () => {
    Device.boot();
    expect(news()).toBe("+M +O +I +A");
  });

  it("takes the transition for its cause before a guarded one for any", () => {
    Device.press("up");
    Device.boot();
    expect(news()).toBe("+M +O +I +B");
    Device.boot(Cause.Swap);
    expect(news()).toBe("+M swap +O +C");
  });
});

describe("a transition", () => {
  beforeEach(boot);

  it("leaves, acts and enters, and keeps the parent that both states share", () => {
    Device.press("go");
    expect(news()).toBe("-A -I A to C +C");
  });

  it("with a guard that holds comes before one with none, though it is written later", () => {
    Device.storeUserCell(0, 1);
    Device.press("go");
    expect(news()).toBe("-A +B");
  });

  it("to its own state leaves and enters that, with a new timeout", () => {
    Device.storeUserCell(0, 2);
    Device.wait(seconds(9));
    Device.press("go");
    expect(news()).toBe("-A +A");
    expectFor("A", seconds(10));
    expect(Device.state).toBe("B");
  });

  it("to a parent leaves that too, and ends in its first child", () => {
    Device.wait(seconds(10));
    news();
    Device.press("up");
    expect(news()).toBe("-B -I -O +O +I +A");
  });

  it("of a parent is taken only where no child has one", () => {
    Device.wait(seconds(10));
    news();
    Device.press("go");
    expect(news()).toBe("");
    Device.release("go");
    expect(news()).toBe("outer");
  });

  it("is taken for a signal, whose value it can read", () => {
    Device.wait(seconds(10));
    news();
    Device.storeUserCell(0, 9);
    expect(news()).toBe("-B -I -O alarm 11 +D");
  });
});

describe("a timeout", () => {
  beforeEach(boot);

  it("of a parent runs on while its children change", () => {
    expectFor("A", seconds(10));
    expectFor("B", seconds(90));
    expect(Device.state).toBe("D");
  });

  it("follows its setting, counted from the entry", () => {
    Device.wait(seconds(4));
    Device.set("short", seconds(30));
    expectFor("A", seconds(26));
    Device.set("whole", seconds(20));
    expect(Device.state).toBe("D");
  });

  it("does not follow the setting of another state that uses the same timer", () => {
    Device.set("beat", seconds(1));
    expectFor("A", seconds(10));
    news();
    Device.set("short", seconds(2));
    Device.wait(999);
    expect(news()).toBe("");
  });

  it("from a function follows any setting", () => {
    Device.press("go");
    Device.set("short", seconds(15));
    expectFor("C", seconds(30));
    expect(Device.state).toBe("A");
  });

  it("with a guard is taken only if that holds when it is due", () => {
    Device.press("go");
    Device.wait(seconds(5) - 1);
    Device.storeUserCell(0, 1);
    expectFor("C", 1);
    expect(Device.state).toBe("D");
  });

  it("starts again with no exit or entry, and leaves a child's alone", () => {
    Device.storeUserCell(0, 3);
    Device.wait(seconds(9));
    Device.press("go");
    expect(news()).toBe("");
    expectFor("A", seconds(1));
    expectFor("B", seconds(99));
    expect(Device.state).toBe("D");
  });

  it("that repeats does not drift, and stops with its state", () => {
    Device.wait(seconds(100) - 1);
    expect(news()).toBe("-A +B" + " beat".repeat(29));
    Device.wait(1);
    const events = Device.events;
    Device.waitDays(1);
    expect(Device.events).toBe(events);
  });
});
