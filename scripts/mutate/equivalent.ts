/** Mutants that no test can tell from the original: why, and each line as it reads with the edit. */
const REASONS: Record<string, string[]> = {
  "The first value is replaced before it is read.": [
    "let hasHost = true;",
    "let isDue = true;",
    "let lowReadings = 1;",
    "let floor = 1;",
    "let frame = 1;",
    "let shortest: Duration = 1;",
    "const report: Report = { count: 1, batteryMv: 0, probeMv: 0, contact: false };",
    "const report: Report = { count: 0, batteryMv: 0, probeMv: 1, contact: false };",
    "const report: Report = { count: 0, batteryMv: 0, probeMv: 0, contact: true };",
    "isWakingPress: boolean = true;",
    "isSettling: boolean = false;",
    "private isBoot: boolean = true;",
    "private wakingLong: Duration = 1;",
    "private wakingHold: Duration = 1;",
    "private frame: usize = 1;",
    "private bytes: i32 = 1;",
    "private edges: i32 = 1;",
  ],
  "It calls off a sleep that was not asked for, or stops a motor that is off.": [
    "let isAsleep = true;",
    "let isDriving = true;",
  ],
  "Any voltage under 2.5 V means that no battery is fitted.": [
    "floor = 1;",
    "const report: Report = { count: 0, batteryMv: 1, probeMv: 0, contact: false };",
  ],
  "A level's scan interval is used only with a USB host, and then it does not sleep.": [
    'const SLEEP: Level = { state: State.named("SLEEP"), scanMs: 1, brightness: 0, led1: false, radio: false };',
  ],
  "One more frame would fall due with the sleep, which darkens the light in the same step.": [
    "if (frame <= 5) nextFrame.start(milliseconds(250));",
    "if (frame < 6) nextFrame.start(milliseconds(250));",
  ],
  "Another value serves as well.": [
    "const count = Kept.slot(1);",
    "const UNKNOWN: i64 = -2;",
    "signal.store(2);",
  ],
  "It is a microsecond, in a figure that is rounded down to milliseconds.": [
    "return min<i64>(max<i64>(nowUs - lastUs, 1) / 1000, i32.MAX_VALUE) as Duration;",
  ],
};

export const EQUIVALENT = new Set(Object.values(REASONS).flat());
