/** A project that the release's `catnap new` made works with today's package. */
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { build } from "../../tools/index.js";
import { packagePath } from "../../tools/root.js";
import { Project } from "../update/terminal.js";
import { assertCleanRun, fixture } from "./fixtures.js";

const project = new Project();
cpSync(fixture("project"), project.folder, { recursive: true });
mkdirSync(project.path("node_modules"));
symlinkSync(packagePath(), project.path("node_modules", "catnap-esp32"), "junction");

const readJson = (name: string) => JSON.parse(readFileSync(project.path(name), "utf8"));

/** Runs one of the project's own scripts, and returns what it printed. */
async function runScript(name: string, ...more: string[]) {
  const [, ...args] = readJson("package.json").scripts[name].split(" ");
  const { status, stdout, stderr } = await project.run(...args, ...more);
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

test("the release's project builds", async () => {
  await runScript("build");
  assert.ok((await build(project.path("policy.catnap"))).states.includes("LIT"));
});

test("the release's project passes its three specs", async () => {
  assert.match(await runScript("test"), /\b3 of 3\b/);
});

test("the release's project passes its scenario", async () => {
  assertCleanRun(JSON.parse(await runScript("sim", "--json")));
});

test("the release's project passes the check", async () => {
  const { passed, failure } = JSON.parse(await runScript("check", "--json"));
  assert.deepEqual({ passed, failure }, { passed: true, failure: null });
});

test("the files of the package that the release's project names are still there", () => {
  const tsconfig = readJson("tsconfig.json");
  const paths = [
    `node_modules/${tsconfig.extends}`,
    ...tsconfig.files,
    readJson("board.json").$schema,
    // The launcher that `catnap new` put in node_modules/.bin runs this.
    "node_modules/catnap-esp32/dist/cli/main.js",
  ];
  const missing = paths.filter((path) => !existsSync(project.path(path)));
  assert.deepEqual(missing, []);
});
