// `catnap test` and `asp`, as a user runs them.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { packagePath } from "../../tools/root.js";
import { CATNAP } from "../catnap.js";
import { folder, IMPORTS, save, TESTING } from "./project.js";

function run(args: string[], cwd: string) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  return { status, text: stripVTControlCharacters(stdout + stderr) };
}

const catnapTest = (...args: string[]) => run([...CATNAP, "test", ...args], folder);
const asp = (...args: string[]) =>
  run([packagePath("node_modules/@as-pect/cli/bin/asp.js"), ...args], packagePath());

const lamp = (duty: string) =>
  `${IMPORTS} const lamp = Output.named("lamp"); export function start(): void { lamp.set(${duty}); }\nexport function onEvent(): void {}`;
const BOOTS = 'Device.load("./lamp.ts"); Device.boot();';
const LIGHTS = `it("lights (fully)", () => { ${BOOTS} expect(Device.duty("lamp")).toBe(100); });`;

save("lamp.ts", lamp("100"));
const mixed = save(
  "mixed.spec.ts",
  `${TESTING} describe("good", () => { ${LIGHTS} });`,
  `describe("bad", () => { beforeEach(() => log("bad ran")); it("presses", () => { ${BOOTS} Device.press("knob"); }); });`,
);

test("--name runs only the tests that match, and it is an error if none does", () => {
  assert.equal(catnapTest("mixed.spec.ts").status, 1);
  assert.deepEqual(catnapTest("mixed.spec.ts", "-t", "Good > lights (f"), {
    status: 0,
    text: "ok   mixed.spec.ts: 1 of 1 passed\n",
  });
  assert.deepEqual(catnapTest("mixed.spec.ts", "--name", "dims"), {
    status: 2,
    text: 'catnap: no test has "dims" in its name.\n',
  });
});

test("--lcov prints the coverage and writes it, but never over a source", () => {
  const { status, text } = catnapTest("mixed.spec.ts", "-t", "good", "--lcov", "lcov.info");
  assert.equal(status, 0);
  assert.match(text, /\nlamp\.ts +1\/2 +50%[^]*lines not run: 2\n/);
  assert.match(
    readFileSync(join(folder, "lcov.info"), "utf8"),
    /^SF:lamp\.ts\n[^]*DA:1,1\nDA:2,0\n/,
  );
  assert.equal(catnapTest("--lcov", "lamp.ts").status, 2);
});

test(
  "--watch follows the specs and their policies through errors",
  { timeout: 180_000 },
  async (t) => {
    save("watched/lamp.ts", lamp("100"));
    save("watched/a.spec.ts", TESTING, LIGHTS);
    const child = spawn(process.execPath, [...CATNAP, "test", "--watch", "watched"], {
      cwd: folder,
    });
    t.after(() => child.kill());
    let text = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => child.emit("text", (text += data)));
    const sees = async (pattern: RegExp) => {
      while (!pattern.test(text) || !/Waiting for a change.*\n+$/.test(text))
        await once(child, "text");
      text = "";
    };

    await sees(/ok .*a\.spec\.ts/);
    renameSync(save("watched/draft", lamp("50")), join(folder, "watched/lamp.ts"));
    await sees(/expected 100, but saw 50/);
    save("watched/lamp.ts", 'import { DUTY } from "./duty";', lamp("DUTY"));
    await sees(/lamp\.ts:1: File .* not found/);
    save("watched/duty.ts", "export const DUTY = 100;");
    await sees(/ok .*a\.spec\.ts/);
    const added = save("watched/more/b.spec.ts", "it(");
    await sees(/b\.spec\.ts:1: /);
    rmSync(added);
    await sees(/ok .*a\.spec\.ts.*\n\nWaiting/);
  },
);

test("asp runs the checkout's specs", () => {
  const { status, text } = asp();
  assert.equal(status, 0, text);
  assert.match(text, /✔ tests\/specs\/pulser\.spec\.ts Pass: [1-9]/);
});

test("asp fails with a spec that fails, and says why", () => {
  const { status, text } = asp(mixed);
  assert.equal(status, 1);
  assert.match(text, /presses - the policy has no input named "knob"/);
  assert.match(text, /\[Tests\]: 1 \/ 2\n/);
});

test("asp takes filters, and it is an error if they leave no test", () => {
  for (const filter of [
    ["-t", "^lights"],
    ["-g", "good"],
  ]) {
    const { status, text } = asp("--verbose", ...filter, mixed);
    assert.equal(status, 0, text);
    assert.match(text, /✔ lights \(fully\)/);
    assert.doesNotMatch(text, /bad ran/);
  }
  assert.equal(asp("-t", "dims", mixed).status, 2);
});
