import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { encodeBoard } from "../../tools/board/encode.js";
import { loadBoard, shippedBoards } from "../../tools/board/load.js";
import { chooseContents, renderEmbedded, writeIfChanged } from "../../tools/embed/index.js";
import { InputError } from "../../tools/errors.js";
import { encodeImage } from "../../tools/image/index.js";
import { ensureOwnerKey } from "../../tools/link/keys.js";
import { packagePath } from "../../tools/root.js";
import { heavyPolicy } from "../build/heavy.js";
import { chipFlags, tool } from "../c/compile.js";
import { CATNAP } from "../catnap.js";
import { scratchFolder } from "../scratch.js";

const scratch = scratchFolder();
const newProject = () => mkdtempSync(join(scratch, "project "));
const PULSER = { chip: "esp32c6", board: "xiao-c6-pulser", policy: "" } as const;

/** As the component's CMakeLists.txt runs it: every option is given, and may be empty. */
function embed(cwd, choice = {}) {
  const options = { ...PULSER, key: "", output: "build/embedded.c", ...choice };
  const args = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const env = { ...process.env, CATNAP_KEY: "" };
  return spawnSync(process.execPath, [...CATNAP, "embed", ...args], { cwd, env, encoding: "utf8" });
}

const DUMP = `#include <unistd.h>
#include "base/embedded.h"
int main(void) {
  const catnap_embedded_t *e = catnap_embedded();
  write(1, e->board, e->board_size), write(1, e->policy, e->policy_size), write(1, e->owner_key, 65);
  return ((uintptr_t)e->board | (uintptr_t)e->policy) % 4;
}`;

/** The bytes that a firmware gets from the file. */
async function contentsOf(file, chip, ...defines: string[]) {
  writeFileSync(`${file}.main.c`, DUMP);
  const flags = ["-Wall", "-Wextra", "-Werror", ...chipFlags(chip), ...defines];
  await tool("clang", [...flags, file, `${file}.main.c`, "-o", `${file}.out`]);
  const { status, stdout } = spawnSync(`${file}.out`);
  assert.equal(status, 0, "the tables are aligned");
  return stdout;
}

test("a first build makes a key and embeds its public half; a second changes nothing", async () => {
  const project = newProject();
  const file = join(project, "build", "embedded.c");
  const first = embed(project);
  assert.equal(first.status, 0, first.stderr);
  assert.match(
    first.stdout,
    /^Made the owner's key.*\nEmbedded board xiao-c6-pulser, policy pulser/,
  );

  const { board, image } = await chooseContents(PULSER);
  const { publicKey } = ensureOwnerKey(project, join(project, ".catnap", "owner.pem"));
  const expected = Buffer.concat([encodeBoard(board), image.bytes, publicKey]);
  assert.deepEqual(await contentsOf(file, "esp32c6"), expected);

  utimesSync(file, 1, 1);
  rmSync(join(project, ".catnap", "owner.pem"));
  copyFileSync(join(project, ".catnap", "owner.pub"), join(project, "team key.pub"));
  assert.match(embed(project, { key: "team key.pub" }).stdout, /^Embedded/);
  assert.equal(statSync(file).mtimeMs, 1000);
});

test("bad input is one message and status 2, and leaves no file or key", () => {
  const project = newProject();
  for (const [choice, message] of [
    [{ board: "leaf-s3-keyboard" }, /idf.py set-target esp32s3/],
    [{ key: "lost.pem" }, /^lost.pem: there is no key here/],
  ] as const) {
    const { status, stderr } = embed(project, choice);
    assert.equal(status, 2);
    assert.match(stderr, message);
    assert.equal(stderr.trim().split("\n").length, 1);
  }
  assert.ok(!existsSync(join(project, "build")) && !existsSync(join(project, ".catnap")));
});

for (const name of shippedBoards()) {
  test(`${name} and its own policy fit the firmware's default stack`, async () => {
    const { chip } = loadBoard(name);
    const { board, image } = await chooseContents({ chip, board: name, policy: "" });
    const file = join(scratch, `${name}.c`);
    writeIfChanged(file, renderEmbedded(board, image, new Uint8Array(65)));
    assert.ok((await contentsOf(file, chip)).includes(image.bytes));
  });
}

test("a policy too deep for the S3's stack fails the build, not the boot", async () => {
  const { board, image } = await chooseContents({
    ...PULSER,
    chip: "esp32s3",
    board: "leaf-s3-tower",
  });
  const file = join(scratch, "deep.c");
  const deep = encodeImage({ ...image, nativeDepth: 600 });
  writeIfChanged(file, renderEmbedded(board, deep, new Uint8Array(65)));
  await assert.rejects(contentsOf(file, "esp32s3"), /CONFIG_CATNAP_TASK_STACK/);
});

test("a built-in policy that uses the radio fails a build without one, and no other does", async () => {
  const compile = async (name: string) => {
    const { board, image } = await chooseContents({ ...PULSER, board: name });
    const file = join(scratch, `${name}-no-radio.c`);
    const text = renderEmbedded(board, image, new Uint8Array(65));
    writeFileSync(file, `#include "sdkconfig.h"\n#undef CONFIG_CATNAP_RADIO\n${text}`);
    return contentsOf(file, "esp32c6");
  };
  await assert.rejects(compile("xiao-c6-sensor"), /CONFIG_CATNAP_RADIO is off/);
  assert.ok((await compile("xiao-c6-pulser")).includes("CNAP"));
});

test("a policy over the configured heap budget fails the build, with both figures", async () => {
  const project = newProject();
  const file = join(project, "build", "embedded.c");
  const { stderr } = embed(project, { policy: heavyPolicy(100) });
  const needed = Number(/needs (\d+) bytes of heap/.exec(stderr)?.[1]);
  const compile = (budget: number) =>
    contentsOf(file, "esp32c6", `-DCONFIG_CATNAP_HEAP_BUDGET=${budget}`);
  await assert.rejects(contentsOf(file, "esp32c6"), /HEAP_BUDGET is 32768/);
  await assert.rejects(compile(needed - 1), new RegExp(`needs ${needed} bytes.* is ${needed - 1}`));
  assert.ok((await compile(needed)).includes("CNAP"));
});

test("a choice that no device could run is refused with its cause", async () => {
  const misspelt = join(scratch, "board.json");
  const text = readFileSync(packagePath("boards", "xiao-c6-tower.json"), "utf8");
  writeFileSync(misspelt, text.replace('"policy": "tower"', '"policy": "towr"'));
  const sensor = readFileSync(packagePath("assembly/policies/sensor.ts"), "utf8").split("\n");
  const contactLine = sensor.findIndex((line) => line.includes('named("contact")')) + 1;
  for (const [choice, message, line] of [
    [{ board: "" }, /no board is chosen.*menuconfig.*xiao-c6-pulser, xiao-c6-sensor/],
    [{ board: "xiao-c6-pulsar" }, /Did you mean "xiao-c6-pulser"/],
    [{ policy: "pulsar" }, /Did you mean "pulser"/],
    [{ policy: "sensor" }, /sensor.*"contact"/, contactLine],
    [{ board: misspelt }, /Did you mean "tower"/, 7],
  ] as const) {
    await assert.rejects(chooseContents({ ...PULSER, ...choice }), (error) => {
      assert.ok(error instanceof InputError);
      assert.match(error.message, message);
      assert.equal(error.place?.line, line);
      return true;
    });
  }
});

test("it never replaces a file of the user's, and names one that it cannot write", () => {
  const file = join(scratch, "main.c");
  writeFileSync(file, "int mine;\n");
  assert.throws(() => writeIfChanged(file, "new"), /was not written by `catnap embed`/);
  assert.equal(readFileSync(file, "utf8"), "int mine;\n");
  for (const path of [scratch, join(file, "below.c")]) {
    assert.throws(() => writeIfChanged(path, "new"), InputError);
  }
});
