// The gate, for modules from any language.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { build, InputError } from "../../tools/index.js";
import { assemble, ENTRIES, refusalOf, run, save, saveModule } from "./authoring.js";

const OUTPUT_SET = '(import "catnap" "output_set" (func $set (param i32 i32)))';
const TIMER = '(import "catnap" "declare_timer" (func $timer (result i32)))';
const ZERO = "(i32.const 0)";

// prettier-ignore
const REFUSED: [what: string, fields: string, message: RegExp][] = [
  ["an ill-typed function", "(func $f (result i32) (i64.const 1))", /not valid WebAssembly/],
  ["a float", "(func $f (drop (f32.const 1)))", /function "f" uses floating point/],
  ["a float parameter", "(func $f (param f64))", /function "f" uses floating point/],
  ["a float global", "(global f64 (f64.const 0))", /floating point/],
  ["recursion", "(func $f (call $g)) (func $g (call $f))", /"f" calls "g" calls "f"/],
  ["an indirect call", `(table 1 funcref) (type $t (func)) (func $f (call_indirect (type $t) ${ZERO}))`, /function "f" calls a function through a value/],
  ["memory.grow", `(memory 1) (func $f (drop (memory.grow ${ZERO})))`, /function "f" uses memory.grow/],
  ["two pages", "(memory 2)", /too much memory: 2 pages/],
  ["data past the limit", '(memory 1) (data (i32.const 4096) "x")', /too much memory: 4097 bytes/],
  ["data outside its memory", '(memory 0) (data (i32.const 8) "x")', /cannot be loaded: data segment/],
  ["an imported memory", '(import "env" "memory" (memory 1))', /an imported memory/],
  ["an imported global", '(import "env" "g" (global i32))', /an imported global/],
  ["an unknown import", '(import "catnap" "gpio_write" (func))', /unknown import "catnap.gpio_write"/],
  ["an import from elsewhere", '(import "env" "sleep_cancel" (func))', /Import it from "catnap"/],
  ["WASI", '(import "wasi_snapshot_preview1" "proc_exit" (func (param i32)))', /no WASI/],
  ["a mistyped import", '(import "catnap" "timer_stop" (func (param i64)))', /the host's is timer_stop\(i32\)/],
  ["a start function that drives a pin", `${OUTPUT_SET} (func $f (call $set ${ZERO} ${ZERO})) (start $f)`, /function "f" calls output_set from the start function/],
  ["an endless start function", "(func $f (loop $l (br $l))) (start $f)", /out of fuel in the start function/],
  ["a start function that traps", "(func $f unreachable) (start $f)", /function "f" fails when the build runs it/],
  ["a `declare` that traps", '(func (export "declare") unreachable)', /fails when the build runs it/],
  ["a `declare` with a parameter", '(func (export "declare") (param i32))', /no parameter/],
  ["bulk memory", `(memory 1) (func $f (memory.fill ${ZERO} ${ZERO} ${ZERO}))`, /function "f" uses bulk memory.*-mcpu=mvp/],
  ["SIMD", `(func $f (drop (i32x4.splat ${ZERO})))`, /function "f" uses SIMD/],
  ["atomics", `(memory 1) (func $f (drop (i32.atomic.load ${ZERO})))`, /function "f" uses atomic/],
  ["a tail call", "(func $f (return_call $g)) (func $g)", /function "f" uses tail calls/],
  ["a reference", "(func $f (drop (ref.null func)))", /function "f" uses reference types|not valid/],
];

for (const [what, fields, message] of REFUSED) {
  test(`a module with ${what} is refused`, async () => {
    const file = saveModule(`${fields} ${ENTRIES}`);
    const { reason, place } = await refusalOf(file);
    assert.match(reason, message);
    assert.equal(place?.file, file);
  });
}

test("what a module may not do comes before what it lacks", async () => {
  assert.match((await refusalOf(saveModule("(func $f (call $f))"))).reason, /recursive/);
  assert.match((await refusalOf(saveModule(""))).reason, /does not export start/);
});

test("an image over 32 KiB is refused", async () => {
  const calls = Array.from({ length: 4000 }, (_, i) => {
    return `(call $set (i32.const ${1e6 + i}) (i32.const ${2e6 + i}))`;
  });
  const half = (name: string, from: number) =>
    `(func (export "${name}") (param i32) ${calls.slice(from, from + 2000).join(" ")})`;
  const file = saveModule(`${OUTPUT_SET} ${half("start", 0)} ${half("onEvent", 2000)}`);
  assert.match((await refusalOf(file)).reason, /the limit is 32768/);
});

test("far too much code is refused before it is optimised", async () => {
  const file = saveModule(
    `(func ${"(drop (i64.const -9000000000000000000))".repeat(9000)}) ${ENTRIES}`,
  );
  assert.match((await refusalOf(file)).reason, /108003 bytes of code/);
});

test("declarations run in the build, and no start function reaches the device", async () => {
  const declarers = `(func $f (drop (call $timer))) (start $f)
    (func (export "declare") (drop (call $timer)))`;
  const image = await build(saveModule(`${TIMER} ${declarers} ${ENTRIES}`));
  assert.equal(image.timerCount, 2);
  const module = new WebAssembly.Module(image.module);
  assert.deepEqual(WebAssembly.Module.imports(module), []);
  assert.deepEqual(Object.keys(new WebAssembly.Instance(module).exports), ["start", "onEvent"]);
});

test("a mistake in WebAssembly text has its line", async () => {
  const { place } = await refusalOf(save("(module\n(func\n(i32.konst 1)))", "typo.wat"));
  assert.equal(place?.line, 3);
});

const SOUND = assemble(`${TIMER} ${OUTPUT_SET} (memory 1) (data (i32.const 8) "abc")
  (global $g (mut i32) ${ZERO}) (func $f (global.set $g (call $timer))) (start $f)
  (func (export "start") (param i32)
    (loop $l (br_if $l (local.tee 0 (i32.sub (local.get 0) (i32.load8_u (global.get $g)))))))
  (func (export "onEvent") (param i32)
    (block $a (block $b (br_table $a $b (local.get 0))) (call $set ${ZERO} (local.get 0))))`);

async function buildsOrIsRefused(bytes: Uint8Array): Promise<boolean> {
  try {
    assert.ok(WebAssembly.validate((await build(saveModule(bytes))).module));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

test("a module that is cut short anywhere in its code is refused", async () => {
  assert.ok(await buildsOrIsRefused(SOUND));
  for (let length = 0; length < Buffer.from(SOUND).indexOf("abc") - 10; length++) {
    assert.ok(!(await buildsOrIsRefused(SOUND.subarray(0, length))), `${length} bytes`);
  }
});

test("a damaged module is refused or builds into a valid one", async () => {
  const damage = fc.tuple(fc.nat(SOUND.length - 1), fc.nat(255));
  const property = fc.asyncProperty(
    fc.array(damage, { minLength: 1, maxLength: 2 }),
    async (hits) => {
      const bytes = SOUND.slice();
      for (const [at, value] of hits) bytes[at] = value;
      await buildsOrIsRefused(bytes);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.CATNAP_RUNS ?? 400) });
});

const KEPT = '(import "catnap" "kept_load" (func $look (param i32) (result i32)))';
const NEVER = `(call $look ${ZERO})`;
const ALWAYS = `(i32.eqz ${NEVER})`;

// prettier-ignore
const ENDLESS: Record<string, [helpers: string, body: string]> = {
  "br": ["", "(loop $l (br $l))"],
  "br_if": ["", `(loop $l (br_if $l ${ALWAYS}))`],
  "br_table": ["", `(block $b (loop $l (br_table $l $b ${NEVER})))`],
  "an inner loop's branch": ["", `(loop $l (loop $m (br_if $m ${NEVER}) (br_if $l ${ALWAYS})))`],
  "a loop in an else arm": ["", `(if ${NEVER} (then (drop ${NEVER})) (else (loop $l (br_if $l ${ALWAYS}))))`],
  "a loop in an operand": ["", `(drop (call $look (i32.add ${NEVER} (loop $l (result i32) (br_if $l ${ALWAYS}) ${NEVER}))))`],
  "a loop in a stored value": ["(memory 1)", `(i32.store ${ZERO} (loop $l (result i32) (br_if $l ${ALWAYS}) ${NEVER}))`],
  "a callee's loop": [`(func $f (loop $l (br_if $l ${ALWAYS})))`, "(call $f) (call $f)"],
  "a loop that calls the other export": ["", `(loop $l (call $event ${ZERO}) (br_if $l ${ALWAYS}))`],
};

for (const [through, [helpers, body]] of Object.entries(ENDLESS)) {
  test(`fuel ends ${through} on the firmware`, async () => {
    const policy = saveModule(`${KEPT} ${helpers} (func (export "start") (param i32) ${body})
      (func $event (export "onEvent") (param i32) (loop $l (br_if $l ${NEVER})))`);
    await run(policy, "1s expect log out of fuel");
  });
}

test("each call has its own fuel", async () => {
  const image = await build(
    saveModule(`${KEPT} (func (export "start") (param i32)) (func (export "onEvent") (param i32)
      (loop $l (br_if $l (local.tee 0 (i32.sub (local.get 0) ${NEVER})))))`),
  );
  const catnap = { kept_load: () => 1, out_of_fuel: () => assert.fail("out of fuel") };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(image.module), { catnap });
  const onEvent = exports.onEvent as (turns: number) => void;
  for (let call = 0; call < 10; call++) onEvent(2000);
  assert.throws(() => onEvent(4000), /out of fuel/);
});

test("calls that multiply are refused, though they have no loop", async () => {
  const doublings = Array.from({ length: 30 }, (_, i) => {
    return `(func $f${i} (drop ${NEVER}) (call $f${i + 1}) (drop ${NEVER}) (call $f${i + 1}))`;
  });
  const file = saveModule(`${KEPT} ${doublings.join(" ")} (func $f30 (drop ${NEVER}))
    (func (export "start") (param i32) (call $f0)) (func (export "onEvent") (param i32))`);
  assert.match((await refusalOf(file)).reason, /start could run out of fuel without any loop/);
});
