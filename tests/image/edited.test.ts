/** Images that were edited after the build, and given a new hash. */
import assert from "node:assert/strict";
import { test } from "node:test";
import binaryen from "binaryen";
import { RoleKind } from "../../tools/abi/constants.js";
import { loadPolicy, shippedPolicies } from "../../tools/build/index.js";
import { encodeImage, type PolicyContents, type PolicyImage } from "../../tools/image/index.js";
import { check, simulate } from "../../tools/index.js";
import {
  assemble,
  ENTRIES,
  MULTIPLYING_CALLS,
  refusalOf,
  save,
  saveModule,
} from "../build/authoring.js";

const IMPORTS = `(import "catnap" "kept_load" (func $load (param i32) (result i32)))
  (import "catnap" "kept_store" (func $store (param i32 i32)))`;
const SPIN = `(loop $outer
  (call $store (i32.const 1) (i32.const 7))
  (loop $inner (br_if $inner (call $load (i32.const 0))))
  (br_if $outer (call $load (i32.const 1))))`;

const looping = await loadPolicy(
  saveModule(`${IMPORTS} (memory 1)
    (func (export "start") (param i32) ${SPIN}) (func (export "onEvent") (param i32))`),
);
const pulser = await loadPolicy("pulser");
let count = 0;

function edited(image: PolicyImage, changes: Partial<PolicyContents>): string {
  return save(encodeImage({ ...image, ...changes }).bytes, `edited${++count}.catnap`);
}

function textOf(module: Uint8Array): string {
  const parsed = binaryen.readBinary(module);
  const text = parsed.emitText();
  parsed.dispose();
  return text.replace(/\s+/g, " ").replaceAll(" )", ")").trim();
}

function binaryOf(text: string): Uint8Array {
  const module = binaryen.parseText(text);
  binaryen.setDebugInfo(false);
  const bytes = module.emitBinary();
  module.dispose();
  return bytes;
}

/** The looping policy with one change to its code, and stacks that are large enough for that. */
function withCode(find: RegExp, replacement: string): string {
  const text = textOf(looping.module);
  assert.match(text, find);
  const module = binaryOf(text.replace(find, replacement));
  return edited(looping, { module, nativeDepth: 400, valueStackBytes: 1024 });
}

const FUEL = String.raw`\$global\$0`;
const REFILL = new RegExp(String.raw`\(global.set ${FUEL} \(i32.const \d+\)\)`);
const CHARGE = new RegExp(String.raw`\(global.set ${FUEL} \(i32.sub .*? \(i32.const \d+\)\)\)`);
const AMOUNT = new RegExp(String.raw`(?<=i32.sub \(global.get ${FUEL}\) \(i32.const )\d+`);
const STORE = /\(call \$fimport\$\d \(i32.const 1\) \(i32.const 7\)\)/;
const END = /\)$/;
const setFuel = (amount: number): string => `(global.set 0 (i32.const ${amount}))`;
const INNER_CHARGE = new RegExp(`(?<=\\(loop .*\\(loop \\S+ )${CHARGE.source}`);

const CODE_EDITS: [string, RegExp, string, RegExp][] = [
  ["a loop's charge is removed", CHARGE, "", /loop that is not charged fuel/],
  ["the inner loop's charge is removed", INNER_CHARGE, "", /loop that is not charged fuel/],
  ["a charge is 0", AMOUNT, "0", /charges 0 fuel for a turn of a loop that can cost \d+/],
  ["a charge is too small", AMOUNT, "5", /charges 5 fuel/],
  ["a charge is negative", AMOUNT, "-100", /charges -100 fuel/],
  ["a charge adds", /i32.sub/, "i32.add", /not charged fuel/],
  ["the test of the fuel never holds", /i32.lt_s/, "i32.lt_u", /not charged fuel/],
  ["running out does not stop it", /\(call \S+\) \(unreachable\)/, "(nop)", /not charged fuel/],
  ["the budget is raised", REFILL, setFuel(2 ** 31 - 1), /2147483647 fuel.*limit is 50000/],
  ["the budget wraps around", REFILL, setFuel(-(2 ** 31)), /-2147483648 fuel/],
  ["the budget is never set", REFILL, "", /"start" loops, but does not begin by setting its fuel/],
  ["a loop refills the fuel", STORE, setFuel(1000), /changes its fuel/],
  [
    "a loop calls a function that refills it",
    /\(func \$1 \(param \$0 i32\)/,
    `$& (call 3 (i32.const 0))`,
    /sets its fuel, and is called/,
  ],
  ["a function is added", END, "(func (loop $l (br $l))))", /not charged fuel/],
  ["a start function is added", END, "(func $s) (start $s))", /has a start function/],
  ["an export is added", END, `(export "start\\00" (func $1)))`, /exports "start\\u0000"/],
  ["it recurses", STORE, "(call $0 (i32.const 0))", /recursive/],
];

test("an image whose code is only written out again is accepted", async () => {
  assert.equal((await loadPolicy(withCode(END, ")"))).name, looping.name);
});

for (const [edit, find, replacement, cause] of CODE_EDITS) {
  test(`an image is refused when ${edit}`, async () => {
    const file = withCode(find, replacement);
    const { reason, place } = await refusalOf(file);
    assert.match(reason, cause);
    assert.deepEqual(place, { file });
  });
}

test("calls that multiply without a loop are refused", async () => {
  const module = binaryOf(`(module ${MULTIPLYING_CALLS}
    (func (export "start") (param i32) (call $f20)) (func (export "onEvent") (param i32)))`);
  const { reason } = await refusalOf(edited(pulser, { module }));
  assert.match(reason, /"start" could run out of fuel without any loop/);
});

test("a module that the device would not load is refused", async () => {
  const declares = `(import "catnap" "declare_timer" (func (result i32))) ${ENTRIES}`;
  const bare = `(func (export "start")) (func (export "onEvent") (param i32))`;
  const cases: [Uint8Array, RegExp][] = [
    [binaryOf(`(module ${declares})`), /imports declare_timer, which a device does not have/],
    [binaryOf(`(module ${bare})`), /start must take one i32/],
    [assemble(`(func $start) ${ENTRIES.replace("func", "func $other")}`), /section of names/],
  ];
  for (const [module, cause] of cases) {
    assert.match((await refusalOf(edited(pulser, { module }))).reason, cause);
  }
});

test("a field that promises too little, or breaks a limit, is refused", async () => {
  const { nativeDepth, valueStackBytes, roles, settings, states } = pulser;
  const many = Array.from({ length: 17 }, (_, i) => `S${i}`);
  const cases: [Partial<PolicyContents>, RegExp][] = [
    [{ nativeDepth: nativeDepth - 1 }, new RegExp(`depth as ${nativeDepth - 1}.*${nativeDepth}`)],
    [{ valueStackBytes: valueStackBytes - 8 }, new RegExp(`stack as \\d+.*${valueStackBytes}`)],
    [{ valueStackBytes: 65535 }, /stack as 65535, and the limit is 8192/],
    [{ memoryBytes: 0 }, /memory as 0, but its module needs \d+/],
    [{ memoryBytes: 8 }, /memory as 8, but its module needs \d+/],
    [{ memoryBytes: 4097 }, /memory as 4097, and the limit is 4096/],
    [{ timerCount: 25 }, /one timer too many/],
    [{ states: many }, /one state too many/],
    [{ states: [...states, states[0]] }, /lists a role, a setting, a state or a value twice/],
    [{ roles: [{ name: "light", kind: RoleKind.Supply }] }, /role "light" the kind 5/],
    [{ roles: [...roles, { ...roles[0], kind: RoleKind.Input }] }, /again, differently/],
    [{ settings: [{ ...settings[0], name: "a/b" }] }, /names a setting "a\/b"/],
    [{ version: 2 ** 31 }, /version as 2147483648/],
  ];
  for (const [changes, cause] of cases) {
    assert.match((await refusalOf(edited(pulser, changes))).reason, cause);
  }
});

test("the simulator, a scenario's push and the check refuse an image with no fuel", async () => {
  const [policy, board] = [withCode(CHARGE, ""), "xiao-c6-pulser"];
  await assert.rejects(simulate({ text: "1s expect boots 1" }, { board, policy }), /fuel/);
  await assert.rejects(check(policy, { board }), /fuel/);
  const text = `1s push "${policy}"\n3s expect policy pulser`;
  const { failures, refusals } = await simulate({ text }, { board });
  assert.deepEqual(failures, []);
  assert.match(refusals[0].message, /not charged fuel/);
});

test("what the build makes is accepted as it is", async () => {
  const shared = `(func $spin (param i32) ${SPIN})`;
  const modules = [
    `${IMPORTS} ${shared} (export "start" (func $spin)) (export "onEvent" (func $spin))`,
    `${IMPORTS} (func $start (export "start") (param i32) ${SPIN})
      (func (export "onEvent") (param i32) (call $start (i32.const 0)) (call $start (i32.const 0)))`,
    `${IMPORTS} ${shared} (table 1 funcref) (elem (i32.const 0) $spin) ${ENTRIES}`,
    // It has fuel already, and gets it a second time.
    looping.module,
  ];
  for (const policy of [...shippedPolicies(), ...modules.map(saveModule)]) {
    const image = { ...(await loadPolicy(policy)) };
    // An image's file holds no lines and no diagram.
    delete image.origin;
    assert.deepEqual(await loadPolicy(save(image.bytes, "built.catnap")), image);
  }
});
