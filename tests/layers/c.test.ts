import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { filesUnder } from "../../scripts/files.js";
import { packagePath } from "../../tools/root.js";
import { checkDirection } from "./c.js";

test("the firmware's C points one way", () => {
  const read = (file: string) => readFileSync(packagePath(file), "utf8");
  const sources = new Map(filesUnder("host-c", /\.[ch]$/).map((file) => [file, read(file)]));
  assert.deepEqual(checkDirection(sources), []);
});

const define = (name: string, body = "") => `void ${name}(void)\n{\n    ${body}\n}\n`;

const SOUND = {
  "catnap/include/catnap.h": "void catnap_start(void);",
  "catnap/src/base/queue.h": "void catnap_post(void);",
  "catnap/src/base/queue.c": `#include "catnap.h"\n${define("catnap_post", "/* catnap_start() */")}`,
  "catnap/src/drivers/gpio.h": "",
  "catnap/src/drivers/gpio.c": `#include "base/queue.h"\n${define("catnap_pin", "catnap_post();")}`,
  "catnap/src/drivers/adc.h": '#include "gpio.h"',
  "catnap/src/catnap.c": define("catnap_start", "catnap_pin();"),
  "keyboard/scan.h": "",
  "main/main.c": `#include "keyboard/scan.h"\n${define("app_main", "catnap_start();")}`,
};

function checkWith(files: Record<string, string>) {
  const entries = Object.entries({ ...SOUND, ...files });
  return checkDirection(new Map(entries.map(([file, text]) => [`host-c/${file}`, text])));
}

test("C that points down passes", () => assert.deepEqual(checkWith({}), []));

for (const [fault, file, text, message] of [
  ["an include from above", "catnap/src/base/x.c", '#include "drivers/gpio.h"', /not in a lower/],
  ["a relative include", "catnap/src/base/x.c", '#include "../drivers/gpio.h"', /not in a lower/],
  [
    "a call through catnap.h",
    "catnap/src/base/x.c",
    define("x", "catnap_start();"),
    /uses catnap_start .* not in a lower/,
  ],
  ["an extern", "catnap/src/base/x.c", "extern void catnap_pin(void);", /uses catnap_pin/],
  ["a macro", "catnap/src/base/x.h", "#define GO() catnap_pin()", /uses catnap_pin/],
  ["a circle in one layer", "catnap/src/drivers/gpio.h", '#include "adc.h"', /^a circle: .*adc/],
  ["an application's private include", "link/x.c", '#include "base/queue.h"', /not public/],
  ["an application's private call", "link/x.c", define("x", "catnap_post();"), /not public/],
  ["one application inside another", "tower/x.c", '#include "keyboard/scan.h"', /not in a lower/],
  ["a new folder", "catnap/src/extra/x.c", "", /is in no layer/],
] as const) {
  test(`${fault} is found`, () => {
    const problems = checkWith({ [file]: text });
    assert.equal(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], message);
  });
}
