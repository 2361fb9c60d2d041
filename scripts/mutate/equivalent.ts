/** Mutants that no test can tell from the original: why, and each line as it reads with the edit. */
const REASONS: Record<string, string[]> = {
  "The first value is replaced before it is read.": [
    "let frame = 1;",
    "let shortest: Duration = 1;",
    "const report: Report = { count: 1, batteryMv: 0, probeMv: 0, contact: false };",
    "const report: Report = { count: 0, batteryMv: 0, probeMv: 1, contact: false };",
    "const report: Report = { count: 0, batteryMv: 0, probeMv: 0, contact: true };",
    "isWakingPress: boolean = true;",
    "isSettling: boolean = false;",
    "private isBoot: boolean = true;",
    "private frame: usize = 1;",
    "private bytes: i32 = 1;",
    "private edges: i32 = 1;",
    "private floor: i32 = 1;",
    "private lowReadings: i32 = 1;",
    "private isDue: bool = true;",
    "private states: i32 = 1;",
  ],
  "It stops a motor that is off.": ["let isDriving = true;"],
  "Any voltage under 2.5 V means that no battery is fitted.": [
    "this.floor = 1;",
    "const report: Report = { count: 0, batteryMv: 1, probeMv: 0, contact: false };",
  ],
  "It spells out the default, for the reader.": [
    "Button without .withWakingTimes(seconds(10), seconds(15))",
    "Machine without .on(Start.any, STARTING)",
  ],
  "The value is never read.": [
    "return changetype<Target>(1);",
    "hookEvents<i32>(StateIndex.Machine, 1, Cascade.listen);",
    "declare_hook(state, Moment.Retry, indexOf(shouldAskAgain), 1);",
    "declare_hook(state, Moment.Exit, indexOf(withdraw), 1);",
  ],
  "Every expression that it is in has the same value.": [
    "const TAPPED = 5;",
    "(Step.Pressed << (5 * Gesture.Press)) |",
  ],
  "It matters on a chip, if the contact opens again before the policy runs. In the models, code takes no time.":
    ["SLEEP without the action of .on(contact.activated, REPORTING, noteContact)"],
  "One more frame would fall due with the sleep, which darkens the light in the same step.": [
    "if (frame <= 5) nextFrame.start(milliseconds(250));",
    "if (frame < 6) nextFrame.start(milliseconds(250));",
  ],
  "Another value serves as well.": [
    "const count = Kept.slot(1);",
    "const UNKNOWN: i64 = -2;",
    "signal.store(2);",
    "let running = changetype<Cascade<State>>(1);",
    "const DEEP_SLEEP = -2;",
    "declare_arrow(asleep, DEEP_SLEEP, -2);",
  ],
  "It is a microsecond, in a figure that is rounded down to milliseconds.": [
    "return min<i64>(max<i64>(nowUs - lastUs, 1) / 1000, i32.MAX_VALUE) as Duration;",
  ],
};

export const EQUIVALENT = new Set(Object.values(REASONS).flat());
