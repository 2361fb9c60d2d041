import assert from "node:assert/strict";
import { relative } from "node:path";
import { test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { refusalOf, save, source } from "./authoring.js";

const TOP = 2;
const BODY = 6;

const repeated = (count: number, text: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => text(i)).join(" ");

// prettier-ignore
const REFUSED: [what: string, top: string, body: string, line: number | undefined, message: RegExp][] = [
  ["new", "class C {}", "new C();", BODY, /uses `new`.*top-level object literal/],
  ["new at the top", "const m = new Map<i32, i32>();", "", TOP, /uses `new`/],
  ["throw", "", 'throw new Error("x");', BODY, /write assert\(condition\)/],
  ["a local array", "", 'const a = [1, 2]; log("{}", a[event.value]);', BODY, /no heap.*top-level constants/],
  ["a local object", "class C { n: i32 }", "const c: C = { n: 1 };", BODY, /no heap/],
  ["push", "const a = [1];", "a.push(1);", BODY, /no heap/],
  ["joined text", "", 'log("a" + event.value.toString());', BODY, /string operation.*log\("battery at \{\} mV"/],
  ["a template", "", "log(`a ${event.value}`);", BODY, /string operation/],
  ["toString", "", "log(event.value.toString());", BODY, /string operation/],
  ["a switch on text", 'let s = "a";', 'switch (s) { case "b": s = "c"; }', BODY, /string operation/],
  ["a fraction", "", "tick.start(seconds(1.5));", BODY, /floating point.*milliseconds\(1500\)/],
  ["number", "let n: number = 0;", "", TOP, /floating point/],
  ["a float from the library", "", 'log("{}", <i32>NativeMath.sqrt(event.value));', BODY, /floating point/],
  ["Math", "", "tick.start(Math.min(1, 2));", BODY, /min\(a, b\)/],
  ["recursion", "function f(n: i32): i32 { return n ? f(n - 1) : 0; }", "f(3);", TOP, /"f" calls "f".*Write a loop/],
  ["mutual recursion", "function f(): void { g(); } function g(): void { f(); }", "f();", TOP, /"g" calls "f" calls "g"/],
  ["a callback", "const a = [1];", "a.forEach(() => {});", BODY, /through a value.*`for` loop/],
  ["memory.grow", "", "memory.grow(1);", BODY, /memory is fixed/],
  ["console.log", "", 'console.log("x");', BODY, /Write log\(/],
  ["trace", "", 'trace("x");', BODY, /Write log\(/],
  ["Date", "", "Date.now();", BODY, /uptimeUs/],
  ["an unknown import", '@external("catnap", "timer_strat") declare function f(): void;', "f();", BODY, /Did you mean "timer_start"/],
  ["a late declaration", "", 'Output.named("a").on();', BODY, /declares a role while.*top-level constant/],
  ["an early call", 'Output.named("a").on();', "", TOP, /top-level statement.*Move it into the exported `start`/],
  ["an endless top-level loop", "let n = 0; while (n >= 0) n = 1;", "", TOP, /out of fuel/],
  ["a default out of range", 'Setting.timeout("x", 500);', "", TOP, /500 ms, outside its range/],
  ["a setting declared twice", 'Setting.percent("x", 1); Setting.percent("x", 2);', "", TOP, /again, differently/],
  ["states that differ in case alone", 'State.named("A"); State.named("a");', "", TOP, /again, differently/],
  ["a bad name", 'Output.named("Motor A");', "", TOP, /lower-case letters/],
  ["a timer too many", repeated(25, () => "Timer.create();"), "", TOP, /one timer too many: the limit is 24/],
  ["a fifth kept word", "Kept.slot(4);", "", TOP, /Check its indexes/],
  ["a version in text", 'export const version = "1.2";', "", TOP, /whole number/],
  ["too much memory", `const a: StaticArray<i64> = [${repeated(512, () => "1,")}];`, "a[0]++;", undefined, /too much memory.*limit is 4096/],
  ["a long switch", "", `switch (event.value) { ${repeated(40, (i) => `case ${i}: log("{}", ${i * i}); tick.stop(); break;`)} }`, BODY - 1, /limit is 32.*table of data/],
  ["a frame that is an array", "const a = [1];", "Radio.send(a);", undefined, /^a frame is an object/],
  ["a long frame", `class F { ${repeated(9, (i) => `f${i}: u64 = 0;`)} } const f: F = {};`, "Radio.send(f);", undefined, /^a frame has at most 64 bytes/],
  ["what crashes the compiler", "", `log("{}", ${"event.value + ".repeat(9000)}1);`, undefined, /the compiler gave up/],
  ["for-of", "const a = [1];", "for (const x of a) {}", BODY, /Write for \(let i/],
  ["an untyped object", "const c = { a: 1 };", "", TOP, /Give it a class/],
  ["no return type", "function f() {}", "", TOP, /`: void`/],
  ["import type", 'import type { Duration } from "catnap-esp32/assembly";', "", TOP, /without `type`/],
  ["the package's root", 'import { hours } from "catnap-esp32";', "", TOP, /The SDK is "catnap-esp32\/assembly"/],
  ["setTimeout", "", "setTimeout(start, 5);", BODY, /Start a Timer/],
  ["a name not imported", "", "minutes(1);", BODY, /Import it from "catnap-esp32\/assembly"/],
  ["a misspelt name", "", "secnds(1);", BODY, /Did you mean "seconds"/],
  ["a misspelt import", 'import { Pixle } from "catnap-esp32/assembly";', "", TOP, /Did you mean "Pixel"/],
  ["a misspelt method", "", "tick.stpo();", BODY, /on type 'Timer'. Did you mean "stop"/],
];

for (const [what, top, body, line, message] of REFUSED) {
  test(`${what} is refused, with what to write instead`, async () => {
    const file = save(source(top, body));
    const { reason, place } = await refusalOf(file);
    assert.match(reason, message);
    assert.deepEqual([place?.file, place?.line], [file, line]);
  });
}

test("a fault in an imported file names that file, and its line whatever the line ends", async () => {
  const helper = save("\ufeff\r\n\r\nexport function f(): void { f(); }\r\n", "parts/deep.ts");
  const { place } = await refusalOf(save(source('import { f } from "./parts/deep";', "f();")));
  assert.deepEqual(place, { file: helper, line: 3 });
});

test("a missing or mistyped export says what to write", async () => {
  const missing = await refusalOf(save("export function start(): void {}"));
  assert.match(missing.reason, /Add `export function onEvent\(event: Event\): void`/);
  const mistyped = await refusalOf(save("\nexport function start(): i32 { return 1; }"));
  assert.match(mistyped.message, /:2: .*Make it `export function start\(cause: Cause\): void`/);
});

test("the SDK by a relative path is told its name", async () => {
  const path = relative(save("", "empty"), packagePath("assembly")).replace(/^\.\./, ".");
  const text = source("").replace("catnap-esp32/assembly", path.replaceAll("\\", "/"));
  assert.match((await refusalOf(save(text))).reason, /Import it as "catnap-esp32\/assembly"/);
});

test("what is no policy at all is named as such", async () => {
  assert.match((await refusalOf("pulsar")).reason, /Did you mean "pulser"/);
  assert.match((await refusalOf("./missing.ts")).reason, /no such file/);
  assert.match((await refusalOf(save("{}", "board.json"))).reason, /not a policy/);
  assert.match((await refusalOf(save("\0\x01\x02"))).reason, /not text/);
  assert.match((await refusalOf(save(" ".repeat(2 ** 18 + 1)))).reason, /limit of 256 KiB/);
});
