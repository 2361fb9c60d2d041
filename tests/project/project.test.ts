// `catnap new`, `build` and `test` as a user runs them, from the compiled package.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import ts from "typescript";
import { decodeImage } from "../../tools/image/index.js";
import { build } from "../../tools/index.js";
import { startPlay } from "../../tools/play/index.js";
import { createProject } from "../../tools/project/index.js";
import { BUILT_CATNAP } from "../catnap.js";
import { scratchFolder } from "../scratch.js";

const home = scratchFolder();
const project = join(home, "my $lamp's é");
const at = (name: string) => join(project, name);

function run(cwd: string, command: string, args: string[], shell = false) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, shell, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

const catnap = (cwd: string, ...args: string[]) =>
  run(cwd, process.execPath, [...BUILT_CATNAP, ...args]);

const made = catnap(home, "new", project);

for (const [script, output] of Object.entries({
  build: /policy\.catnap: my-lamp-s-e version 1/,
  diagram: /stateDiagram-v2[^]*--> LIT/,
  test: /3 of 3 passed/,
  sim: /Passed/,
  check: /4 of its own/,
})) {
  test(`npm run ${script} works in a new project at once`, () => {
    assert.equal(made.status, 0, made.output);
    // On Windows npm is a batch file, which only a shell can start.
    const result = run(project, `npm run ${script}`, [], true);
    assert.equal(result.status, 0, result.output);
    assert.match(result.output, output);
  });
}

test("an editor finds no error in it, and completes the SDK's names", () => {
  const config = ts.getParsedCommandLineOfConfigFile(at("tsconfig.json"), undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: ({ messageText }) => assert.fail(String(messageText)),
  })!;
  const editor = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => config.options,
    getScriptFileNames: () => config.fileNames,
    getScriptVersion: () => "1",
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ""),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const errors = [at("policy.ts"), at("policy.spec.ts")].flatMap((file) =>
    editor.getSemanticDiagnostics(file),
  );
  assert.deepEqual(
    [...config.errors, ...errors].map(({ messageText }) => messageText),
    [],
  );
  const cursor = readFileSync(at("policy.ts"), "utf8").indexOf("lamp.on()") + "lamp.".length;
  const { entries } = editor.getCompletionsAtPosition(at("policy.ts"), cursor, {})!;
  assert.deepEqual(entries.map(({ name }) => name).sort(), ["off", "on", "set"]);
});

test("a failed spec exits 1, with its line and what was seen", () => {
  const spec = readFileSync(at("policy.spec.ts"), "utf8").replace("toBe(100)", "toBe(99)");
  const line = spec.split("\n").findIndex((text) => text.includes("toBe(99)")) + 1;
  writeFileSync(at("wrong.ts"), spec);
  const { status, output } = catnap(project, "test", "wrong.ts");
  assert.equal(status, 1, output);
  assert.ok(output.includes(`wrong.ts:${line}: expected 99, but saw 100`), output);
});

test("build replaces an image, and no other file", () => {
  for (const policy of ["tower", "sensor"]) {
    assert.equal(catnap(project, "build", policy, "-o", "out/image.bin").status, 0);
    assert.equal(decodeImage(readFileSync(at("out/image.bin"))).name, policy);
  }
  const board = readFileSync(at("board.json"));
  const { status, output } = catnap(project, "build", "tower", "-o", "board.json");
  assert.deepEqual([status, readFileSync(at("board.json"))], [2, board]);
  assert.match(output, /^board\.json: this is not an image/);
});

test("a refused policy exits 2 with one line, and leaves the last image", () => {
  writeFileSync(at("bad.ts"), "\nconst half = 0.5;");
  writeFileSync(at("bad.catnap"), "last");
  const { status, output } = catnap(project, "build", "bad.ts");
  assert.deepEqual([status, readFileSync(at("bad.catnap"), "utf8")], [2, "last"]);
  assert.match(output, /^bad\.ts:2: this uses floating point[^\n]*\n$/);
});

test("new writes nothing where one of its files is, even as a broken link", () => {
  for (const [name, make] of Object.entries({
    "board.json": (path: string) => writeFileSync(path, "mine"),
    "policy.ts": (path: string) => symlinkSync(join(home, "nowhere"), path, "junction"),
  })) {
    const folder = join(home, `has ${name}`);
    mkdirSync(folder);
    make(join(folder, name));
    assert.throws(() => createProject(folder), new RegExp(`already has ${name}, so nothing`));
    assert.deepEqual(readdirSync(folder), [name]);
  }
});

test("new leaves a folder's other files alone, and refuses a file for a folder", () => {
  const notes = join(home, "notes", "notes.txt");
  mkdirSync(join(home, "notes"));
  writeFileSync(notes, "mine");
  assert.ok(createProject(join(home, "notes")).includes("policy.ts"));
  assert.throws(() => createProject(notes), /not a folder/);
  assert.equal(readFileSync(notes, "utf8"), "mine");
});

test("the starter lights again at a press on a board whose button cannot end deep sleep", () => {
  const board = JSON.parse(readFileSync(at("board.json"), "utf8"));
  board.pins.button.wake = false;
  writeFileSync(at("sleepless.json"), JSON.stringify(board));
  const steps = "3m expect lamp 0\n+0s tap button for 200ms\n+1s expect lamp 100\n6m expect lamp 0";
  writeFileSync(at("sleepless.txt"), `board sleepless.json\n${steps}`);
  const result = catnap(project, "sim", "sleepless.txt");
  assert.equal(result.status, 0, result.output);
});

test("the log has the project's name", () => {
  const { output } = catnap(project, "sim", "evening.scenario", "--log");
  assert.match(output, /policy my-lamp-s-e started/);
});

test("any folder's name makes a name that npm and an image can hold", async () => {
  for (const [folder, name] of Object.entries({
    "Porch Light": "porch-light",
    "_lámpara $& `de` noche": "lampara-de-noche",
    "a name that is longer than its limit": "a-name-that-is-longer-than-its",
    ランプ: "lamp",
  })) {
    createProject(join(home, folder));
    const manifest = JSON.parse(readFileSync(join(home, folder, "package.json"), "utf8"));
    const image = await build(join(home, folder, "policy.ts"));
    assert.deepEqual([manifest.name, image.name], [name, name]);
  }
});

test("a project with a shipped policy's name keeps its own board, properties and file", async () => {
  const folder = join(home, "pulser");
  createProject(folder);
  assert.match(catnap(folder, "build", "policy.ts").output, /^policy\.catnap: pulser version 1/);
  const checked = catnap(folder, "check", "policy.catnap", "--board", "board.json", "--depth", "1");
  assert.match(checked.output, /4 of its own/);
  assert.match(catnap(folder, "check", "policy.ts").output, /^policy\.ts:\d+: say which board/);

  const play = await startPlay({ policy: join(folder, "policy.ts"), project: folder, port: 0 });
  const body = JSON.stringify({ builtIn: 1, steps: [{ atUs: 1e6, command: { kind: "end" } }] });
  const headers = { origin: new URL(play.url).origin };
  await fetch(new URL("scenario", play.url), { method: "POST", headers, body }).finally(play.close);
  const saved = readFileSync(join(folder, "play-1.scenario"), "utf8");
  assert.match(saved, /^board \.\/board\.json\npolicy \.\/policy\.ts$/m);
});
