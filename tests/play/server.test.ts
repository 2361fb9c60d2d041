import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";
import "../../tools/extensions/index.js";
import { startPlay } from "../../tools/play/index.js";
import { CATNAP } from "../catnap.js";
import { scratchFolder } from "../scratch.js";

const project = scratchFolder();
const END = { atUs: 1_000_000, command: { kind: "end" } };
let play, own;

before(async () => {
  play = await startPlay({ policy: "pulser", port: 0, project });
  own = new URL(play.url);
});
after(() => play?.close());

function ask(path, { body, ...headers } = {}) {
  return new Promise((resolve, reject) => {
    const method = body === undefined ? "GET" : "POST";
    request(play.url, { path, method, headers }, async (response) =>
      resolve({ status: response.statusCode, text: await text(response) }),
    )
      .on("error", reject)
      .end(body);
  });
}

const post = (steps, origin = own.origin) =>
  ask("/scenario", { origin, body: JSON.stringify({ builtIn: 1, steps }) });

test("it listens on loopback, and answers only to that name", async () => {
  assert.equal(own.hostname, "127.0.0.1");
  assert.equal((await ask("/")).status, 200);
  assert.equal((await ask("/", { host: `localhost:${own.port}` })).status, 200);
  for (const host of ["other.invalid", "localhost.other.invalid"])
    assert.equal((await ask("/setup.json", { host })).status, 403);
});

test("no request reaches a file", async () => {
  for (const path of ["/package.json", "/../package.json", "/%2e%2e/package.json"])
    assert.equal((await ask(path)).status, 404);
});

test("only the page may save, and only a recording", async () => {
  assert.equal((await post([END], "http://other.invalid")).status, 403);
  assert.equal((await post([END], "null")).status, 403);
  assert.equal((await ask("/scenario", { origin: own.origin, body: "{" })).status, 400);
  assert.equal((await post([{ atUs: 1, command: { kind: "push", policy: "9" } }])).status, 400);
  assert.deepEqual(readdirSync(project), []);
});

test("saving never replaces a file", async () => {
  writeFileSync(join(project, "play-1.scenario"), "mine");
  assert.deepEqual(await post([END]), { status: 201, text: join(project, "play-2.scenario") });
  assert.equal(readFileSync(join(project, "play-1.scenario"), "utf8"), "mine");
});

test("a policy finds its board, and a board its policy", async () => {
  for (const [options, board, source] of [
    [{}, "xiao-c6-pulser", /pulser\.ts$/],
    [{ policy: "Keyboard-Eco" }, "leaf-s3-keyboard", /keyboard-eco\.ts$/],
    [{ board: "xiao-c6-sensor" }, "xiao-c6-sensor", /sensor\.ts$/],
  ]) {
    const other = await startPlay({ ...options, port: 0 });
    await other.close();
    assert.equal(other.board, board);
    assert.match(other.source, source);
  }
});

test("bad input is named", async () => {
  for (const [options, message] of [
    [{ port: Number(own.port) }, /port \d+ is in use/],
    [{ policy: "pulsar" }, /Did you mean "pulser"/],
    [{ policy: "absent.ts" }, /absent\.ts/],
    [{ policy: "pulser", board: "leaf-s3-keyboard" }, /leaf-s3-keyboard/],
  ]) {
    await assert.rejects(startPlay({ port: 0, ...options }), { name: "InputError", message });
  }
  const { status, stderr } = spawnSync(process.execPath, [...CATNAP, "play", "--port", "70000"]);
  assert.equal(status, 2);
  assert.match(String(stderr), /^catnap: --port takes a number up to 65535/);
});
