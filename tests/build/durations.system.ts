/** A duration that does not fit is refused if it is a constant, and is a fault if it is computed. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { measureHeap } from "../../tools/firmware/heap.js";
import { build, simulate } from "../../tools/index.js";
import { refusalOf, run, save, source } from "./authoring.js";

const LIMIT = /overflows a Duration, whose limit is 2147483647 ms: 596 hours/;
const IMPORTS = `import { DeepSleep, Duration, hours, milliseconds, minutes, uptimeUs } from "catnap-esp32/assembly";`;
const [TOP, BODY] = [2, 6];

const policy = (top: string, body = "") => save(source(`${IMPORTS} ${top}`, body));

save(
  `import { hours } from "catnap-esp32/assembly";
  export const DAY = hours(24);
  export const DAYS = 40;`,
  "days.ts",
);

// prettier-ignore
const REFUSED: [top: string, body: string, line: number, culprit: string][] = [
  ["const LONG = hours(800);", "tick.start(LONG * 2);", TOP, "hours(800)"],
  ['Setting.duration("nap", hours(1), 0, hours(597));', "", TOP, "hours(597)"],
  ["", "tick.start(minutes(-35792) + event.value);", BODY, "minutes(-35792)"],
  ["", "tick.start(hours(24 * 40));", BODY, "hours(24 * 40)"],
  ["", "tick.start(hours(24) * 40);", BODY, "hours(24) * 40"],
  ["", "if (event.value > 40 * hours(24)) return;", BODY, "40 * hours(24)"],
  ["", "if (uptimeUs() > hours(1) * 1000) return;", BODY, "hours(1) * 1000"],
  ["", "tick.start((hours(500) + hours(500)) / 2);", BODY, "(hours(500) + hours(500))"],
  ["", "tick.start(milliseconds(3_000_000_000));", BODY, "milliseconds(3_000_000_000)"],
  ["", "tick.start(seconds(60 * 60 * 24 * 30));", BODY, "seconds(60 * 60 * 24 * 30)"],
  ["const MS = 50 * 24 * 3600 * 1000;", "tick.start(milliseconds(MS));", BODY, "milliseconds(MS)"],
  ["const days = 1;", "const days = 40; tick.start(hours(days * 24));", BODY, "hours(days * 24)"],
  ['import { DAY as D } from "./days";', "tick.start(D * 30);", BODY, "D * 30"],
  ['import * as all from "./days";', "hours(all.DAYS * 24);", BODY, "hours(all.DAYS * 24)"],
  ['import { hours as h } from "catnap-esp32/assembly/time";', "h(0x320);", BODY, "h(0x320)"],
  ["enum E { N = 20 } class C { static readonly N: i32 = 40; }", "hours(E.N * C.N);", BODY, "hours(E.N * C.N)"],
  ["const f = (): i32 => hours(800);", "", TOP, "hours(800)"],
  ["function f(wait: i32 = hours(800)): i32 { return wait; }", "f();", TOP, "hours(800)"],
  ["class Row { wait: i32 = hours(800); }", "", TOP, "hours(800)"],
  ["function f(): i32 { return hours(800); }", "tick.start(f());", TOP, "hours(800)"],
  ["function days(n: i32): i32 { const h = n * 24; return hours(h); }", "days(40);", BODY, "days(40)"],
  ["const LONG: Duration = 3_000_000_000;", "", TOP, "3_000_000_000"],
  ["", "tick.start(30 * 24 * 3600 * 1000);", BODY, "30 * 24 * 3600 * 1000"],
  ["", "DeepSleep.request(0, 1 << 31);", BODY, "1 << 31"],
  ['const A = State.named("A"); A.after(hours(24) * 40, A);', "", TOP, "hours(24) * 40"],
  ['const A = State.named("A"); A.every((): i32 => hours(800), start);', "", TOP, "hours(800)"],
  ['const A = State.named("A"); A.after(50 * 24 * 3600 * 1000, A);', "", TOP, "50 * 24 * 3600 * 1000"],
  ["", "log(uptimeUs() > 0 ? 'a' : 'b', 40 * hours(24));", BODY, "40 * hours(24)"],
];

for (const [top, body, line, culprit] of REFUSED) {
  test(`${`${top} ${body}`.trim()} is refused at its line`, async () => {
    const file = policy(top, body);
    const { place, reason } = await refusalOf(file);
    assert.deepEqual(place, { file, line });
    assert.ok(reason.startsWith(`"${culprit}" overflows`), reason);
    assert.match(reason, LIMIT);
  });
}

test("an overflow in another file is refused with that file's line", async () => {
  const other = save(`${IMPORTS}\n\nexport const MONTH = hours(24) * 31;`, "month.ts");
  const { place } = await refusalOf(policy('import { MONTH } from "./month";', "MONTH + 1;"));
  assert.deepEqual(place, { file: other, line: 3 });
});

test("durations that fit, wider sums and hashes that wrap are built, and are right", async () => {
  const top = `const N = 800; const SEED = 0x7fffffff * 31; const BIG: i64 = 1000;
    const LONG_US: i64 = 1000 * hours(24); let dueUs = anHourUs();
    function anHourUs(): i64 { return 1000 * hours(1); }
    function widened(us: i64): i64 { return us; }
    function shadows(N: i32): i32 { return hours(N); }
    function clamped(n: i32): i32 { return n > 596 ? i32.MAX_VALUE : hours(n); }
    namespace own { export function hours(n: i32): i32 { return n; } }`;
  const sums = [
    "hours(596) == 2145600000 && hours(-596) == -2145600000",
    "seconds(2147483) == 2147483000 && minutes(35791) == 2147460000",
    "milliseconds(2147483647) == i32.MAX_VALUE && milliseconds(-2147483648) == i32.MIN_VALUE",
    "hours(500) + hours(500) - hours(590) == hours(410)",
    "(hours(24) as i64) * 40 == 3456000000 && hours(24) * BIG == LONG_US",
    "max<i64>(1000 * hours(1), 0) == widened(1000 * hours(1))",
    "dueUs == 1000 * hours(1)",
    "uptimeUs() < 1000 * hours(1)",
    "(hours(24) / seconds(1)) * 100000 == 50065408",
    "seconds(SEED & 7) == 1000 && seconds(SEED % 10) == 7000 && (SEED ^ seconds(1)) * 16777619 != 0",
    "shadows(1) == 3600000 && clamped(N) == i32.MAX_VALUE && own.hours(N) == 800",
  ];
  const body = sums.map((sum, i) => `if (!(${sum})) log("wrong {}", ${i});`).join("\n");
  await run(policy(top, `${body} log("done");`), "2s expect log done\n2s expect no log wrong");
});

test("constants that are defined by each other are left to the compiler", async () => {
  const { reason } = await refusalOf(policy("const A: i32 = B * B; const B: i32 = hours(A);"));
  assert.doesNotMatch(reason, LIMIT);
});

test("a computed count that overflows in a top-level statement is refused by name", async () => {
  const file = policy("let count = 800;\nconst LONG = hours(count);\nconst after = seconds(1);");
  const { place, reason } = await refusalOf(file);
  assert.deepEqual(place, { file, line: TOP + 1 });
  assert.match(reason, LIMIT);
});

for (const [unit, most] of Object.entries({ seconds: 2147483, minutes: 35791, hours: 596 })) {
  test(`a computed count of ${unit} is a fault beyond ${most}, either way`, async () => {
    const setting = 'const n = Setting.count("n", 0, i32.MIN_VALUE, i32.MAX_VALUE);';
    const file = policy(setting, `log("made {}", ${unit}(n.value) / ${unit}(1));`);
    for (const count of [most, -most])
      await run(file, `0s set n ${count}\n2s expect log made ${count}`);
    for (const count of [most + 1, -most - 1, 2 ** 31 - 1, -(2 ** 31)]) {
      const text = `0s set n ${count}\n2s expect log integer overflow\n2s expect no log made`;
      const result = await simulate({ text }, { policy: file, board: "xiao-c6-pulser" });
      assert.equal(result.failed, 0, `${count}`);
    }
  });
}

test("a constant duration costs no more than its number", async () => {
  const [named, plain] = await Promise.all(
    [
      "tick.start(hours(2)); tick.change(minutes(3)); tick.change(seconds(4));",
      "tick.start(7200000); tick.change(180000); tick.change(4000);",
    ].map(async (body) => measureHeap(await build(policy("", body)))),
  );
  assert.deepEqual([named.module, named.heapBytes], [plain.module, plain.heapBytes]);
});
