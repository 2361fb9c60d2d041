import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy, shippedPolicies } from "../../tools/build/index.js";
import { build } from "../../tools/index.js";
import { run, save, source } from "./authoring.js";

save("let calls = 40; export function next(): i32 { return ++calls; }", "parts/helper.ts");

/** Each logs 42 on its second turn. */
// prettier-ignore
const STYLES: Record<string, [top: string, body: string]> = {
  "an enum and a switch": [
    "enum Mode { A, B } let mode = Mode.A;",
    'switch (mode) { case Mode.A: mode = Mode.B; break; default: log("got {}", 41 + mode); }',
  ],
  "an array that is written to": [
    "const a = [0, 0]; let i = 0;",
    'a[i++ % a.length] = 21; log("got {}", a[0] + a[1]);',
  ],
  "a table filled by a top-level loop": [
    "const a: StaticArray<u8> = [0, 0, 0]; for (let k = 0; k < 3; k++) a[k] = 21 * k as u8; let i = 0;",
    'log("got {}", a[++i % 3]);',
  ],
  "an object with a method": [
    "class Counter { n: i32; next(): i32 { return ++this.n; } } const counter: Counter = { n: 40 };",
    'log("got {}", counter.next());',
  ],
  "a subclass": [
    "class A { f(): i32 { return 1; } } class B extends A { f(): i32 { return 42; } } const b: B = {}; const a: A = b;",
    'log("got {}", a.f());',
  ],
  "a helper module": ['import { next } from "./parts/helper";', 'log("got {}", next());'],
  "a namespace, a generic and a default argument": [
    "namespace N { export function sum<T extends i32>(a: T, b: T = a): T { return a + b; } }",
    'log("got {}", N.sum(21));',
  ],
  "64-bit arithmetic": ["let n: i64 = 1 << 40;", 'n += 21; log("got {}", (n - (1 << 40)) as i32);'],
  "a choice of texts": ['const TEXTS = ["no", "got {}"]; let i = 0;', "log(TEXTS[i++ & 1], 42);"],
  "arrays of the first state, output and kept word": [
    'const states = [State.named("A")], leds = [Output.named("status_led")], kept = [Kept.slot(0)];',
    'states[0].enter(); leds[0].on(); kept[0].value += 21; log("got {}", kept[0].value);',
  ],
  "a state that may be null": [
    'const A = State.named("A"); let last: State | null = null;',
    'if (last) log("got 42"); last = A;',
  ],
};

for (const [style, [top, body]] of Object.entries(STYLES)) {
  test(`${style} runs on the firmware`, async () => {
    const { faults } = await run(save(source(top, body)), "2.5s expect log got 42");
    assert.equal(faults, 0);
  });
}

test("a store past an array's end stops the policy", async () => {
  const policy = save(source("const a = [0]; let i = 0;", 'a[i++] = 1; log("stored {}", i);'));
  await run(policy, "1.5s expect log stored 1\n2.5s expect log fault\n2.5s expect no log stored 2");
});

test("a source gives the same image however an editor saved it", async () => {
  const text = source("// Größe", 'log("né {}", 1);');
  const saved = [
    text,
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
  ];
  const images = [];
  for (const [i, contents] of saved.entries())
    images.push(await build(save(contents, `${i}/p.ts`)));
  for (const image of images) assert.deepEqual(image.bytes, images[0].bytes);
});

test("the image says what the policy declared", async () => {
  const top = `export const version = 7; State.named("A"); State.named("B"); State.named("A");
    Setting.percent("level", 30); Output.named("lamp");`;
  const image = await build(save(source(top), "my lämp.ts"));
  const { name, version, states, roles, settings, timerCount } = image;
  assert.deepEqual(
    { name, version, states, roles, settings, timerCount },
    {
      name: "my l_mp",
      version: 7,
      states: ["A", "B"],
      roles: [{ name: "lamp", kind: 2 }],
      settings: [{ name: "level", initial: 30, min: 0, max: 100, unit: 2 }],
      timerCount: 1,
    },
  );
  const module = new WebAssembly.Module(image.module);
  assert.deepEqual(
    WebAssembly.Module.imports(module).map((entry) => entry.name),
    ["timer_start"],
  );
});

test("a file's name may be in capitals, or look like an option", async () => {
  assert.equal((await build(save(source(""), "LAMP.TS"))).name, "LAMP");
  assert.equal((await build(save(source(""), "--help.v2.ts"))).name, "--help.v2");
});

test("a change to an imported file is built, not taken from the cache", async () => {
  const policy = save(source('export { version } from "./version";'), "cached/policy.ts");
  for (const version of [1, 2, 1]) {
    save(`export const version = ${version};`, "cached/version.ts");
    assert.equal((await build(policy)).version, version);
  }
});

test("every shipped policy's module is at most 4096 bytes", async () => {
  assert.deepEqual(shippedPolicies(), ["keyboard", "keyboard-eco", "pulser", "sensor", "tower"]);
  for (const name of shippedPolicies()) {
    const { length } = (await loadPolicy(name)).module;
    assert.ok(length <= 4096, `${name} has ${length}`);
  }
});
