import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Ajv } from "ajv";
import { RoleKind } from "../../tools/abi/constants.js";
import { findRole, rolesOf } from "../../tools/board/board.js";
import { encodeBoard } from "../../tools/board/encode.js";
import { boardFile, loadBoard, parseBoard, shippedBoards } from "../../tools/board/load.js";
import { packagePath } from "../../tools/root.js";

/** A board whose first pin is on line 3, and each other on a line of its own. */
function board(pins, chip = "esp32c6", more = "") {
  const lines = Object.entries(pins).map(([name, pin]) => `"${name}": ${JSON.stringify(pin)},`);
  const text = `{ "format": 1, "name": "b", "chip": "${chip}", "policy": "pulser",\n"pins": {\n${lines.join("\n")}\n}, ${more} }`;
  return parseBoard(text, "b.json");
}
const input = (gpio, more = {}) => ({ kind: "input", gpio, active: "low", ...more });
const output = (gpio, more = {}) => ({ kind: "output", gpio, active: "high", ...more });
const several = (gpios, pin) => Object.fromEntries(gpios.map((gpio) => [`p${gpio}`, pin(gpio)]));

const REFUSED: [string, () => unknown, RegExp][] = [
  [
    "a pin that does not exist",
    () => board({ a: input(22) }, "esp32s3"),
    /b.json:3: GPIO22 of "a" does not exist.*0-18, 21, 33-48/,
  ],
  ["a negative pin", () => board({ a: input(-1) }), /:3: GPIO-1 .* does not exist/],
  [
    "a pin used twice",
    () => board({ a: input(1), b: output(1) }),
    /:4: GPIO1 is used twice, by "a" and "b"/,
  ],
  [
    "a pin twice in one matrix",
    () => board({ m: { kind: "matrix", rows: [1], columns: [1] } }),
    /:3: GPIO1 is used twice/,
  ],
  ["a flash pin", () => board({ a: input(24) }), /:3: .*flash/],
  ["a USB pin", () => board({ a: input(19) }, "esp32s3"), /:3: .*USB/],
  [
    "a wake pin that cannot wake",
    () => board({ a: input(9, { wake: true }) }),
    /:3: .*cannot wake the ESP32-C6.*0-7/,
  ],
  [
    "a column that cannot wake",
    () => board({ m: { kind: "matrix", rows: [1], columns: [38], wake: true } }, "esp32s3"),
    /GPIO38 .*cannot wake/,
  ],
  [
    "an analog pin with no ADC",
    () => board({ a: { kind: "analog", gpio: 7 } }),
    /:3: .*has no ADC/,
  ],
  [
    "two wake levels on the S3",
    () =>
      board(
        { a: input(1, { wake: true }), b: input(2, { wake: true, active: "high" }) },
        "esp32s3",
      ),
    /:4: .*one level/,
  ],
  [
    "a load pulled on",
    () => board({ a: output(1, { pull: "up" }) }),
    /:3: .*active whenever nothing drives it/,
  ],
  [
    "nine inputs",
    () => board(several([0, 1, 2, 3, 4, 5, 6, 7, 8], input)),
    /:11: .*at most 8 inputs/,
  ],
  [
    "more PWM outputs than channels",
    () => board(several([0, 1, 2, 3, 4, 5, 6], (gpio) => output(gpio, { pwm_hz: 1000 }))),
    /at most 6 PWM outputs/,
  ],
  [
    "two pixel chains",
    () => board({ a: { kind: "pixel", gpio: 1 }, b: { kind: "pixel", gpio: 2 } }),
    /:4: pixels form one chain/,
  ],
  [
    "an output with a signal's name",
    () => board({ state: output(1) }),
    /:3: "state" is the name of a signal/,
  ],
  [
    "an unknown supply",
    () =>
      board({
        rail: { kind: "supply", gpio: 3, active: "low" },
        a: { kind: "analog", gpio: 1, supply: "rial" },
      }),
    /:4: .*Did you mean "rail"/,
  ],
  [
    "an unknown output in a group",
    () =>
      board(
        { left: output(1), right: output(2) },
        "esp32c6",
        '"never_together": [["left", "rihgt"]]',
      ),
    /:5: .*Did you mean "right"/,
  ],
  [
    "a misspelt member",
    () => board({ a: { kind: "input", gpoi: 1, active: "low" } }),
    /:3: .*no member "gpoi". Did you mean "gpio"/,
  ],
  ["a misspelt kind", () => board({ a: { kind: "inptu", gpio: 1 } }), /:3: .*Did you mean "input"/],
  ["a misspelt chip", () => board({}, "esp32c5"), /:1: .*Did you mean "esp32c6"/],
  [
    "a missing member",
    () => board({ a: { kind: "input", gpio: 1 } }),
    /:3: "pins.a" needs "active"/,
  ],
  ["a number in quotes", () => board({ a: input("1") }), /:3: .*must be a whole number/],
  [
    "a name too long for the table",
    () => board({ a_name_of_sixteen: input(1) }),
    /:3: .*cannot be a name/,
  ],
  [
    "one name in two letter cases",
    () => board({ a: input(1), A: input(2) }),
    /:4: "a" is given twice/,
  ],
  [
    "a missing comma",
    () => parseBoard('{\n"format": 1\n"name": "b"}', "b.json"),
    /:3: a comma is missing/,
  ],
  [
    "a newer format",
    () => parseBoard('{"format": 2, "new": 1}', "b.json"),
    /format 2.*Update catnap/,
  ],
  [
    "a current for a load that it lacks",
    () => board({ fan: output(1) }, "esp32c6", '"currents": { "loads": { "fun": { "ma": 1 } } }'),
    /:4: this board has no load "fun". Did you mean "fan"/,
  ],
  ["a decimal comma", () => parseBoard('{"a": 0,5}', "b.json"), /takes a decimal point/],
  ["a file cut short", () => parseBoard('{"a": 1,', "b.json"), /found the end of the file.$/],
  ["an empty file", () => parseBoard(" \n", "b.json"), /empty/],
  ["null", () => parseBoard("null", "b.json"), /a board must be an object/],
  ["endless nesting", () => parseBoard("[".repeat(200_000), "b.json"), /nested over the limit/],
  ["a misspelt shipped name", () => loadBoard("xiao-c6-pusler"), /Did you mean "xiao-c6-pulser"/],
];

for (const [what, load, message] of REFUSED) {
  test(`refuses ${what}`, () => assert.throws(load, { name: "InputError", message }));
}

test("the C6 takes a wake level for each pin", () => {
  const { roles } = board({
    a: input(1, { wake: true }),
    b: input(2, { wake: true, active: "high" }),
  });
  assert.deepEqual(
    roles.map((role) => role.activeLow),
    [true, false],
  );
});

test("comments, trailing commas and letter case change nothing", () => {
  const clean = readFileSync(boardFile("xiao-c6-pulser"), "utf8");
  const messy = `// mine\n# "TRUE\n${clean
    .toUpperCase()
    .replace("ESP32C6", "ESP32-C6")
    .replace(/\}\s*$/, ", /* end */ }")}`;
  assert.deepEqual(
    encodeBoard(parseBoard(messy, "b.json")),
    encodeBoard(parseBoard(clean, "b.json")),
  );
});

test("the schema is valid, and shipped boards pass it as they are written", () => {
  const schema = JSON.parse(readFileSync(packagePath("boards/schema/v1.json"), "utf8"));
  const validate = new Ajv({ strictTypes: false }).compile(schema);
  for (const name of shippedBoards()) {
    assert.ok(validate(JSON.parse(readFileSync(boardFile(name), "utf8"))), name);
    assert.equal(loadBoard(name).name, name);
  }
});

test("every sense line of the keyboard wakes it, off the strapping pins, with the stick on ADC1", () => {
  const keyboard = loadBoard("leaf-s3-keyboard");
  assert.deepEqual(
    rolesOf(keyboard, RoleKind.Sense).map((role) => role.wakes),
    Array(11).fill(true),
  );
  assert.deepEqual(
    keyboard.roles.filter((role) => [0, 3, 45, 46].includes(role.gpio)),
    [],
  );
  for (const axis of ["stick_x", "stick_y"])
    assert.ok(findRole(keyboard, RoleKind.Analog, axis).gpio <= 10);
});

test("the table has the firmware's layout and limits", () => {
  const pins = {
    rail: { kind: "supply", gpio: 3, active: "low", settle_us: 0x102 },
    cell: { kind: "analog", gpio: 2, ratio: 0.5, supply: "rail" },
  };
  const table = Buffer.from(encodeBoard(board(pins)));
  assert.equal(table.subarray(0, 10).toString("latin1"), "CNBD\x01\x0d\x00\x02b\0");
  assert.equal(
    table.subarray(72).toString("hex"),
    `63656c6c${"00".repeat(12)}040200000000020120a1070000000000`,
  );
});
