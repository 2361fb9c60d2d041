// Work outside loops is bounded by the dearest path: in the build, and in the check of an image.
import assert from "node:assert/strict";
import { test } from "node:test";
import binaryen from "binaryen";
import { loadPolicy } from "../../tools/build/index.js";
import { encodeImage } from "../../tools/image/index.js";
import { assemble, refusalOf, save, saveModule } from "./authoring.js";

/** `$half` takes over half of the fuel, so a path may call it once and not twice. */
const HEAD = `(import "catnap" "kept_load" (func $read (param i32) (result i32)))
  (import "catnap" "sleep_cancel" (func $cancel))
  (func $some ${"(call $cancel)".repeat(50)}) (func $half ${"(call $some)".repeat(50)})
  (func (export "start") (param i32))`;
const ASK = "(call $read (i32.const 0))";
const HALF = "(call $half)";

// prettier-ignore
const BODIES: [what: string, fits: boolean, body: string][] = [
  ["the arms of an if", true, `(if ${ASK} (then ${HALF} (call $cancel)) (else (call $cancel) ${HALF}))`],
  ["an arm that returns, and what follows", true, `(if ${ASK} (then ${HALF} (return))) (call $cancel) ${HALF} (call $cancel)`],
  ["the cases of a table", true, `(block $end (block $b (block $a (br_table $a $b $end ${ASK})) ${HALF} (br $end)) (call $cancel) ${HALF} (call $cancel))`],
  ["an arm, and what follows", false, `(if ${ASK} (then ${HALF})) ${HALF}`],
  ["an else arm, and what follows", false, `(if ${ASK} (then (return)) (else ${HALF})) ${HALF}`],
  ["what follows an arm that returns", false, `${HALF} (if ${ASK} (then (return))) ${HALF}`],
  ["an arm that branches, and its target", false, `(block $end (if ${ASK} (then ${HALF} (br $end))) (return)) ${HALF}`],
  ["both sides of a branch that may not be taken", false, `(block $end ${HALF} (br_if $end ${ASK}) ${HALF})`],
  ["a case that falls into the next", false, `(block $end (block $b (block $a (br_table $a $b $end ${ASK})) ${HALF}) ${HALF})`],
];

const fieldsOf = (body: string) => `${HEAD} (func (export "onEvent") (param i32) ${body})`;
const empty = await loadPolicy(saveModule(fieldsOf("")));

function asImage(body: string): string {
  const parsed = binaryen.readBinary(assemble(fieldsOf(body)));
  binaryen.setDebugInfo(false);
  const module = parsed.emitBinary();
  parsed.dispose();
  const { bytes } = encodeImage({ ...empty, module, nativeDepth: 400, valueStackBytes: 1024 });
  return save(bytes, `paths${BODIES.findIndex((row) => row[2] === body)}.catnap`);
}

for (const [what, fits, body] of BODIES) {
  test(`work in ${what} ${fits ? "counts once" : "adds up"}`, async () => {
    for (const file of [saveModule(fieldsOf(body)), asImage(body)]) {
      if (fits) assert.ok((await loadPolicy(file)).module.length > 200);
      else assert.match((await refusalOf(file)).reason, /could run out of fuel without any loop/);
    }
  });
}

test("work before a loop and after the branch out of it adds up", async () => {
  const loop = `(block $out (loop $again (br_if $out ${ASK}) (br $again)))`;
  const { reason } = await refusalOf(saveModule(fieldsOf(`${HALF} ${loop} ${HALF}`)));
  assert.match(reason, /could run out of fuel without any loop/);
});
