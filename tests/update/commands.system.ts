/** The commands end to end, against `catnap device` behind a real pseudo-terminal. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { SerialPort } from "serialport";
import { boardFile } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { createOwnerKey, loadSigner } from "../../tools/link/keys.js";
import * as ask from "../../tools/link/operations.js";
import { findSimulated, openPort } from "../../tools/link/ports.js";
import { Session } from "../../tools/link/session.js";
import { WIRED } from "../../tools/link/simulated.js";
import { variant } from "./bench.js";
import { type Program, Project } from "./terminal.js";

const project = new Project();
const tower = await loadPolicy("tower");
writeFileSync(project.path("second.catnap"), variant(tower, "second", { version: 7 }).bytes);
const large = variant(tower, "large", { size: 32768 }).bytes;
writeFileSync(project.path("large.catnap"), large);
createOwnerKey(project.path("another.pem"));

// The long waits are for a machine that is busy.
const PATIENT = { ...WIRED, waitMs: 60_000, silenceMs: 60_000 };
const run = (...args: string[]) => project.run(...args, "--port", "host", "--wait", "1m");
const json = async (...args: string[]) => JSON.parse((await run(...args, "--json")).stdout);

let cable: Program;
let device: Program;

async function switchOn(...args: string[]) {
  device = project.start("device", "--port", "chip", ...args);
  await device.says(/state \w+/);
}

/** The exit status and the last line of a command that fails. */
async function errorOf(running: ReturnType<typeof run>) {
  const { status, stdout, stderr } = await running;
  assert.equal(stdout, "");
  return `${status} ${stderr.trim().split("\n").at(-1)}`;
}

test("keygen makes the key that a device then trusts, and never a second", async () => {
  const [, key] = /Made key (\w+)/.exec((await project.run("keygen")).stdout)!;
  assert.match(await errorOf(project.run("keygen")), /^2 .*never overwritten/);
  cable = await project.cable("chip", "host");
  await switchOn("xiao-c6-tower", "--nearby", "xiao-c6-tower");
  const { stdout } = await run("status");
  assert.match(stdout, /^xiao-c6-tower\n[^]*policy +tower, version 1, \w{16} \(built-in\)/);
  assert.match(stdout, new RegExp(`owner's key +${key}\n[^]*channel +1 +\\(1 to 13\\)`));
});

test("opening and closing the port leaves its control lines alone", async (t) => {
  const set = t.mock.method(SerialPort.prototype, "set");
  const stty = (...args: string[]) => execFileSync("stty", ["-F", project.path("host"), ...args]);
  stty("-hupcl", "crtscts");
  const session = await Session.open(project.path("host"));
  await session.run(PATIENT, ask.status());
  await session.close();
  assert.equal(set.mock.callCount(), 0);
  // On Windows the first would raise DTR, and the second RTS.
  assert.match(String(stty("-a")), /-hupcl.*-crtscts/);
});

test("push checks, shows progress and swaps; set and rollback follow; a kill loses nothing", async () => {
  const pushed = await run("push", "second.catnap");
  assert.match(pushed.stderr, /passed +second on xiao-c6-tower[^]*Sending second: 100%/);
  assert.equal(pushed.stdout, "second, version 7, runs on xiao-c6-tower (slot A, on trial).\n");
  const next = await json("push", "large.catnap", "--no-check");
  // The second was still on trial, so it is nothing to go back to.
  assert.deepEqual([next.format, next.ok, next.policy, next.previous], [1, true, "large", null]);
  assert.equal((await run("set", "channel", "6")).stdout, "channel is now 6.\n");

  await device.stop("SIGKILL");
  await switchOn("xiao-c6-tower", "--nearby", "xiao-c6-tower", "--nearby", "xiao-c6-tower");
  const { policy, settings } = await json("status");
  assert.equal(policy, "large");
  assert.deepEqual(settings, [
    { name: "channel", value: 6, default: 1, min: 1, max: 13, unit: null },
  ]);
  assert.equal((await run("rollback")).stdout, "Back to tower, version 1 (built-in).\n");
});

test("a wrong key, a missing key, a bad value and a taken flash file each say so", async () => {
  const push = (key: string) => errorOf(run("push", "second.catnap", "--key", key));
  assert.match(await push("another.pem"), /^1 catnap: the device trusts key \w+, and yours is/);
  assert.match(await push("lost.pem"), /^2 lost.pem: there is no key here/);
  assert.match(await errorOf(run("set", "channel", "-3")), /^2 .*ranges from 1 to 13/);
  const second = project.run("device", "xiao-c6-tower");
  assert.match(await errorOf(second), /^2 .*another `catnap device`.*--flash/);
});

test("through a gateway, each device of a list gets its own result", async () => {
  const [, nearby] = await device.says(/is nearby, at (\S+)/);
  const to = ["--to", `${nearby},02:00:00:00:00:77`, "--channel", "1", "--port", "host"];
  const push = project.start(
    "push",
    "second.catnap",
    "--no-check",
    "--json",
    "--wait",
    "8s",
    ...to,
  );
  const { status, stdout } = await push.ended;
  const results = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const [there, absent] = results.sort((a, b) => Number(b.ok) - Number(a.ok));
  assert.deepEqual([status, there.device, there.policy], [1, nearby, "second"]);
  assert.match(absent.error, /no answer in 8 s/);
});

test("a push by radio warns of a policy that never starts the radio, unless it is meant", async () => {
  const [, one, other] = await device.says(/is nearby, at (\S+)\n.*is nearby, at (\S+)/);
  const mute = `export function start(): void {}\nexport function onEvent(event: u32): void {}`;
  writeFileSync(project.path("mute.ts"), mute);
  const push = (...more: string[]) =>
    run("push", "mute.ts", "--no-check", "--channel", "1", "--to", ...more);
  const warned = await push(one);
  assert.match(warned.stderr, /^catnap: warning: mute never starts the radio.*--allow-no-radio/);
  assert.match(warned.stdout, /on trial until it starts the radio/);
  const meant = await push(other, "--allow-no-radio");
  assert.doesNotMatch(meant.stderr, /warning/);
  assert.match(meant.stdout, /mute, .*on trial\)/);
});

test("logs follows the device into deep sleep and out of it", async () => {
  assert.equal((await device.stop()).status, 0);
  await switchOn("xiao-c6-pulser", "--interactive");
  const logs = project.start("logs", "--port", "host");
  await logs.says(/Following host/);
  device.child.stdin!.write("emergency\n");
  await device.says(/Type `tap button`/);
  device.child.stdin!.write("tap button\n");
  await logs.says(/W \(\d+\) catnap: emergency stop[^]*policy pulser started/);
  assert.match(await errorOf(project.run("status", "--port", "host")), /^2 .*another program/);
  await logs.stop();
});

test("the check finds the device's own board file; a policy that fails it is not sent", async () => {
  await device.stop();
  const board = JSON.parse(readFileSync(boardFile("xiao-c6-tower"), "utf8"));
  writeFileSync(project.path("board.json"), JSON.stringify({ ...board, name: "mine" }));
  // It reads a setting that it does not list, which only running it shows.
  const bad = variant(tower, "bad", { settings: [] });
  writeFileSync(project.path("bad.catnap"), bad.bytes);
  await switchOn("board.json");
  const { status, stderr } = await run("push", "bad.catnap");
  assert.match(`${status} ${stderr}`, /^1 [^]*FAILED +bad on mine[^]*so nothing was sent/);
  assert.doesNotMatch(device.stdout, /started: swap/);
  const anyway = await errorOf(run("push", "bad.catnap", "--no-check"));
  assert.match(anyway, /^1 .*was stopped: .*no such setting.*It now runs tower/);
});

test("a cable that is pulled in mid-push is named", async () => {
  const session = await Session.open(project.path("host"));
  const signer = loadSigner(project.path(".catnap", "owner.pem"));
  const push = ask.push(large, signer, (sent) => sent > 0 && cable.child.kill("SIGTERM"));
  await assert.rejects(session.run(PATIENT, push), /the port has gone/);
  await session.close();
  assert.equal((await device.ended).status, 0);
  assert.match(await errorOf(project.run("status", "-p", "host")), /^2 .*none of that name/);
});

test("with no port named, a device serves a socket that its project can find", async () => {
  device = project.start("device", "board.json");
  await device.says(/policy tower started/);
  const [socket] = findSimulated(project.folder);
  assert.match((await project.run("status", "-p", socket, "--wait", "1m")).stdout, /^mine\n/);
  await device.stop();
  assert.deepEqual(findSimulated(project.folder), []);
});

test("logs waits for a port that is not there yet, and for one that has gone", async () => {
  const logs = project.start("logs", "--port", "host", "--wait", "1m");
  for (const word of ["first", "second"]) {
    cable = await project.cable("chip", "host");
    // What is sent before the port is open is lost, as on a board.
    const sender = setInterval(() => writeFileSync(project.path("chip"), `${word}\r\n`), 50);
    await logs.says(new RegExp(`^${word}$`, "m")).finally(() => clearInterval(sender));
    await cable.stop();
  }
  assert.match((await logs.stop()).stderr, /The port has gone/);
});

test("a port that goes between two reads is seen to have gone", async () => {
  cable = await project.cable("chip", "host");
  const { stream } = await openPort(project.path("host"));
  await cable.stop();
  const pending = setTimeout(() => stream.destroy(new Error("it is still being read")), 60_000);
  await once(stream.resume(), "close").finally(() => clearTimeout(pending));
});
