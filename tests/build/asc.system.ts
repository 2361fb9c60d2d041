/** AssemblyScript's own command in the checkout, and what the build makes of its modules. */
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { build, check, simulate } from "../../tools/index.js";
import { createProject } from "../../tools/project/index.js";
import { packagePath } from "../../tools/root.js";
import { scratchFolder } from "../scratch.js";
import { refusalOf, source } from "./authoring.js";

const run = promisify(execFile);
const ASC = ["--liftoff-only", packagePath("node_modules", "assemblyscript", "bin", "asc.js")];
const project = join(scratchFolder(), "lamp");
createProject(project);

async function asc(cwd: string, input: string, output: string, ...flags: string[]) {
  await run(process.execPath, [...ASC, input, "-o", output, ...flags], { cwd });
  return output;
}

/** Its module goes into a folder below its source. */
async function compiled(name: string, text: string, ...flags: string[]) {
  const file = join(project, `${name}.ts`);
  writeFileSync(file, text);
  return { file, module: await asc(project, file, join(project, "out", `${name}.wasm`), ...flags) };
}

for (const flags of [[], ["-O3"], ["--target", "release"], ["--target", "debug"]]) {
  test(`asc ${flags.join(" ")} makes a pulser whose image is that of its source`, async () => {
    const output = join(scratchFolder(), "pulser.wasm");
    const image = await build(
      await asc(packagePath(), "assembly/policies/pulser.ts", output, ...flags),
    );
    const shipped = await build("pulser");
    assert.deepEqual([image.bytes, image.origin], [shipped.bytes, shipped.origin]);
  });
}

test("git ignores what asc and the build write in the checkout", async () => {
  const files = ["pulser.wasm", "pulser.wasm.map", "pulser.catnap"];
  const { stdout } = await run("git", ["check-ignore", ...files], { cwd: packagePath() });
  assert.deepEqual(stdout.trim().split("\n"), files);
});

test("a project's module passes its scenario and its check", async () => {
  const policy = await asc(project, "policy.ts", join(project, "policy.wasm"), "-O3");
  const { passed } = await simulate(join(project, "evening.scenario"), { policy });
  const checked = await check(policy, { board: join(project, "board.json"), depth: 1 });
  assert.deepEqual([passed, checked.passed, checked.policy], [true, true, "lamp"]);
});

test("a refusal has its line from the source map, and names the module without one", async () => {
  const { file, module } = await compiled("allocates", source("", "const all = [event.value];"));
  const { place, reason } = await refusalOf(module);
  assert.deepEqual(place, { file, line: 6 });
  assert.match(reason, /allocates memory while the policy runs/);

  for (const damaged of ["{", "null", '{ "sources": [1] }', '{ "sources": [], "mappings": 5 }']) {
    writeFileSync(`${module}.map`, damaged);
    assert.deepEqual((await refusalOf(module)).place, { file: module });
  }
});

test("a constant that overflows is refused from the map, though the source has gone", async () => {
  const { file, module } = await compiled("long", source("", "tick.start(seconds(86400) * 40);"));
  rmSync(file);
  const { place, reason } = await refusalOf(module);
  assert.deepEqual(place, { file: join(dirname(module), "long.ts"), line: 6 });
  assert.match(reason, /overflows a Duration/);
});

test("the lines of a module's roles come and go with its map", async () => {
  const { file, module } = await compiled("roles", source('Output.named("glow");'));
  assert.deepEqual((await build(module)).origin?.roles, [{ file, line: 2 }]);
  rmSync(`${module}.map`);
  assert.deepEqual((await build(module)).origin?.roles, [{ file: module }]);
});

test("a module with asc's own options is refused with the asconfig.json to write", async () => {
  const starter = readFileSync(join(project, "policy.ts"), "utf8");
  const { extends: wanted } = JSON.parse(readFileSync(join(project, "asconfig.json"), "utf8"));
  const configs = [
    // As asinit writes it.
    { targets: { release: { sourceMap: true, optimizeLevel: 3 } }, options: { bindings: "esm" } },
    { options: { debug: true, use: ["abort="] } },
    { options: { debug: true, use: ["abort="], runtime: "stub", optimizeLevel: 3 } },
  ];
  for (const [i, config] of configs.entries()) {
    writeFileSync(join(project, "other.json"), JSON.stringify(config));
    const { module } = await compiled(`other${i}`, starter, "--config", "other.json");
    assert.ok((await refusalOf(module)).reason.includes(`{ "extends": "${wanted}" }`));
  }
});
