/** What the ESP-IDF project, the simulator and the firmware's C each say, and must agree on. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { loadBoard } from "../../tools/board/load.js";
import { packagePath } from "../../tools/root.js";
import { chipFlags, tool } from "../c/compile.js";
import { kconfig } from "../c/limits.js";

const read = (file) => readFileSync(packagePath(file), "utf8");
const pairs = (text, pattern) =>
  Object.fromEntries([...text.matchAll(pattern)].map(([, name, value]) => [name, value]));
const defaults = (file) => pairs(read(file), /^(CONFIG_\w+)=(.*)$/gm);

async function macros(chip, header) {
  const text = await tool("clang", ["-E", "-dM", ...chipFlags(chip), packagePath(header)]);
  return pairs(text, /^#define (\w+) (.*)$/gm);
}

for (const chip of ["esp32c6", "esp32s3"] as const) {
  const real = { ...defaults("sdkconfig.defaults"), ...defaults(`sdkconfig.defaults.${chip}`) };

  test(`the simulator has the configuration that idf.py gives the ${chip}`, async () => {
    const simulated = await macros(chip, "host-c/sim/include/sdkconfig.h");
    const ours = Object.keys(simulated).filter((name) => name.startsWith("CONFIG_CATNAP_"));
    const shared = Object.keys(simulated).filter((name) => name in real);
    assert.ok(ours.length >= 4 && shared.length >= 3);
    for (const name of ours) assert.equal(Number(simulated[name]), kconfig(name, chip).value, name);
    for (const name of shared) assert.equal(simulated[name], real[name].replace(/^y$/, "1"), name);
  });

  test(`the default board of the ${chip} has that chip`, () => {
    assert.equal(loadBoard(JSON.parse(real.CONFIG_CATNAP_BOARD)).chip, chip);
  });
}

test("the partitions fit the flash, and a slot holds the largest image", () => {
  const rows = read("partitions.csv")
    .split("\n")
    .filter((line) => /^\w/.test(line))
    .map((line) => line.split(",").map((field) => field.trim()));
  let end = 0x9000; // of the partition table
  for (const [name, type, , offset, size] of rows) {
    assert.ok(Number(offset) >= end, `${name} overlaps`);
    assert.equal(Number(offset) % (type === "app" ? 0x10000 : 0x1000), 0, `${name} is unaligned`);
    end = Number(offset) + Number(size);
  }
  assert.equal(defaults("sdkconfig.defaults").CONFIG_ESPTOOLPY_FLASHSIZE_4MB, "y");
  assert.ok(end <= 4 << 20);

  const [a, b, log] = ["policy_a", "policy_b", "policy_log"].map((label, subtype) => {
    const row = rows.find(([name]) => name === label);
    assert.deepEqual(row.slice(1, 3).map(Number), [0x40, subtype]);
    return Number(row[4]);
  });
  const largest = kconfig("CONFIG_CATNAP_PUSH_BYTES", "esp32c6").max;
  assert.ok(Math.min(a, b) >= largest + 0x1000, "a slot also holds the signed command");
  assert.ok(log >= 2 * 0x1000, "the journal alternates between two sectors");
});

test("the components compile every folder that has C in it", () => {
  const cmake = read("host-c/catnap/CMakeLists.txt").matchAll(/(?:set\(|APPEND )folders (.*)\)/g);
  const shim = [...cmake].flatMap(([, names]) =>
    names.split(" ").map((name) => join("catnap", name)),
  );
  const main = /SRC_DIRS (.*)/.exec(read("host-c/main/CMakeLists.txt"))[1].split(" ");
  const files = readdirSync(packagePath("host-c"), { recursive: true, encoding: "utf8" });
  const folders = new Set(
    files.filter((file) => /^(?!sim|spec|wasm3).*\.c$/.test(file)).map(dirname),
  );
  assert.deepEqual(
    [...folders].sort(),
    [...shim, ...main.map((name) => join("main", name))].sort(),
  );
});
