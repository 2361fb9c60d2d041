import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { before, test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { scratchFolder } from "../scratch.js";
import { copyCheckout, env, install, npm, pack, run } from "./install.js";

const scratch = scratchFolder();
const [user, project] = [join(scratch, "from a tarball"), join(scratch, "my lamp")];
const used = new Set();
let packed, cloned;

before(async () => {
  const checkout = join(scratch, "the checkout");
  const url = await copyCheckout(checkout);
  packed = await install(user, await pack(checkout));
  cloned = await install(join(scratch, "from git"), url);
  // Nothing may lean on the place where it was built.
  renameSync(checkout, join(scratch, "gone"));
});

function commandLine(args) {
  used.add(args[0]);
  return [join(packed, "dist", "cli", "main.js"), ...args];
}

const catnap = (...args) => run(project, process.execPath, ...commandLine(args));

/** Starts a command that keeps running, and returns the address that it prints. */
async function serve(context, pattern, ...args) {
  const stdio = ["ignore", "pipe", "inherit"];
  const child = spawn(process.execPath, commandLine(args), { cwd: project, env, stdio });
  const closed = once(child, "close");
  context.after(() => child.kill() && closed);
  return new Promise((resolve, reject) => {
    createInterface(child.stdout).on(
      "line",
      (line) => pattern.test(line) && resolve(pattern.exec(line)[1]),
    );
    closed.then(() => reject(new Error(`catnap ${args[0]} ended`)));
  });
}

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) =>
    statSync(join(folder, file)).isFile(),
  );
  return new Map(files.map((file) => [file, readFileSync(join(folder, file), "latin1")]));
}

test("a git URL installs the same bytes as the tarball, and no path of the builder's", () => {
  const [one, other] = [contents(packed), contents(cloned)];
  const names = new Set([...one.keys(), ...other.keys()]);
  assert.deepEqual(
    [...names].filter((name) => one.get(name) !== other.get(name)),
    [],
  );
  assert.deepEqual(
    [...names].filter((name) => one.get(name).includes(`${packagePath()}node_modules`)),
    [],
  );
});

test("it carries the components, with wasm3 and its licence", () => {
  for (const file of [
    "catnap/include/catnap.h",
    "wasm3/CMakeLists.txt",
    "wasm3/upstream/m3_core.c",
  ])
    assert.ok(existsSync(join(packed, "host-c", file)), file);
  assert.match(readFileSync(join(packed, "host-c/wasm3/upstream/LICENSE"), "utf8"), /MIT/);
  const ofPage = readFileSync(join(packed, "dist/play/public/LICENSES.txt"), "utf8");
  assert.match(ofPage, /Eclipse Public License/);
});

test("users get no C compiler, no React and one AssemblyScript", () => {
  for (const folder of [packed, cloned]) {
    const lock = JSON.parse(readFileSync(join(folder, "..", "..", "package-lock.json"), "utf8"));
    const names = Object.keys(lock.packages).map((path) => path.split("node_modules/").at(-1));
    assert.deepEqual(
      names.filter((name) => /react|yowasp|wasm3|esbuild|^(assemblyscript|binaryen)$/.test(name)),
      ["assemblyscript", "binaryen"],
    );
  }
});

test("a new project builds, passes its spec, simulates, compares and checks", async () => {
  used.add("new");
  await npm(user, "exec", "--no", "--", "catnap", "new", project);
  assert.match(await catnap("build", "policy.ts", "-o", "my lamp.catnap"), /bytes/);
  assert.match(await catnap("test"), /ok +policy.spec.ts/);
  assert.match(await catnap("sim", ".", "--html", "a day.html"), /Passed/);
  assert.match(readFileSync(join(project, "a day.html"), "utf8"), /uPlot/);
  assert.match(await catnap("compare", "evening.scenario", "my lamp.catnap"), /1.00× +1.00×/);
  const checked = await catnap(
    "check",
    "policy.ts",
    "--board",
    "board.json",
    "--depth",
    "2",
    "--json",
  );
  assert.equal(JSON.parse(checked).passed, true);
});

test("it draws a policy of the project's, and a shipped one without compiling it", async () => {
  assert.match(await catnap("diagram", "policy.ts"), /--> LIT/);
  assert.match(await catnap("diagram", "pulser"), /--> SESSION/);
  const refused = await catnap("check", "pulser", "--board", "board.json").catch((error) => error);
  assert.ok(refused.stderr.startsWith(join(packed, "assembly", "policies")), refused.stderr);
  assert.match(refused.stderr, /\.ts:\d+: the policy pulser needs/);
});

/** Compiles the project's policy with asc in `folder`, and returns what the build makes of it. */
async function imageFromAsc(folder) {
  await npm(folder, "exec", "--no", "--", "asc", "policy.ts", "-o", "policy.wasm");
  const image = join(folder, "asc.catnap");
  await catnap("build", join(folder, "policy.wasm"), "-o", image);
  return readFileSync(image);
}

test("asc works in a new project, before and after npm install", async () => {
  const fromSource = readFileSync(join(project, "my lamp.catnap"));
  assert.deepEqual(await imageFromAsc(project), fromSource);
  await npm(project, "install", "--offline", "--no-audit", "--no-fund");
  assert.deepEqual(await imageFromAsc(project), fromSource);
});

test("in any other project, asc's module is refused with the asconfig.json that mends it", async () => {
  copyFileSync(join(project, "policy.ts"), join(user, "policy.ts"));
  const { stderr } = await imageFromAsc(user).then(assert.fail, (error) => error);
  writeFileSync(join(user, "asconfig.json"), /Write (\{.*\}) in asconfig.json/.exec(stderr)[1]);
  assert.deepEqual(await imageFromAsc(user), readFileSync(join(project, "my lamp.catnap")));
});

test("a million steps run in a heap too small to hold them", async () => {
  const steps = "+1s battery 4V\n+0s expect radio off\n".repeat(500_000);
  writeFileSync(join(user, "long.scenario"), `board xiao-c6-pulser\n${steps}`);
  const args = commandLine(["sim", "long.scenario", "--json", "--trace", "long.jsonl"]);
  const result = JSON.parse(await run(user, process.execPath, "--max-old-space-size=48", ...args));
  assert.deepEqual([result.expectations, result.duration_ms], [500_000, 500_000_000]);
});

test("it makes a key, and the firmware's C file", async () => {
  assert.match(await catnap("keygen"), /owner.pem/);
  await catnap("embed", "--chip", "esp32c6", "--board", "board.json", "-o", "embedded.c");
  assert.match(
    readFileSync(join(project, "embedded.c"), "utf8"),
    /const uint8_t policy\[\] = {\s+\d+,/,
  );
});

test("it talks to a simulated device", async (context) => {
  const port = await serve(context, /is on port (.*)/, "device", "board.json");
  const there = ["--port", port, "--wait", "1m"];
  const status = async () => JSON.parse(await catnap("status", "--json", ...there));
  await catnap("push", "my lamp.catnap", "--no-check", ...there);
  const [{ name, max }] = (await status()).settings;
  await catnap("set", name, `${max}ms`, ...there);
  assert.match(await catnap("pair", "--forget", port), /no peers/);
  await catnap("logs", "--for", "100ms", "--port", port);
  const pushed = await status();
  assert.equal(pushed.policy, "my-lamp");
  assert.deepEqual([pushed.source === "built-in", pushed.settings[0].value], [false, max]);
  assert.match(await catnap("rollback", ...there), /Back to my-lamp, .*built-in/);

  const refused = await catnap("push", "sensor", "--no-check", ...there).catch((error) => error);
  assert.match(
    refused.stderr,
    /no role contact\. The input "contact" is declared at .*sensor\.ts:\d+/,
  );
});

test("it serves the device's page", async (context) => {
  const url = await serve(
    context,
    /(http:\S+)/,
    "play",
    "policy.ts",
    "--board",
    "board.json",
    "--no-open",
  );
  for (const file of ["", "page.js", "worker.js", "layout-worker.js", "firmware.wasm"]) {
    const response = await fetch(new URL(file, url));
    assert.ok(response.ok && (await response.arrayBuffer()).byteLength > 1000, file);
  }
});

test("that was every command", async () => {
  const listed = [...(await catnap("--help")).matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  assert.deepEqual(
    listed.filter((name) => !used.has(name)),
    ["help"],
  );
});

test("the manual's example of the API type-checks and runs", async () => {
  const manual = readFileSync(packagePath("docs", "commands.md"), "utf8");
  const [, example] = /```ts\n([^]*?)```/.exec(manual);
  const wrong =
    '// @ts-expect-error\nexport const typed: string = ({} as import("catnap-esp32").SimResult).passed;';
  writeFileSync(join(user, "example.ts"), `${example}\n${wrong}`);
  const tsc = packagePath("node_modules", "typescript", "bin", "tsc");
  const types = ["--typeRoots", packagePath("node_modules", "@types"), "--types", "node"];
  await run(
    user,
    process.execPath,
    tsc,
    "--strict",
    "--module",
    "nodenext",
    ...types,
    "example.ts",
  );
  await run(user, process.execPath, "example.js");
});
