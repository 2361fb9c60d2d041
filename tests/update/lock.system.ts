import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import fc from "fast-check";
import { lock } from "../../tools/link/lock.js";
import { packagePath } from "../../tools/root.js";
import { scratchFolder } from "../scratch.js";

const scratch = scratchFolder();
const DEAD = String(spawnSync(process.execPath, ["--version"]).pid);

class Taker {
  readonly child = spawn(
    process.execPath,
    ["--import", import.meta.resolve("tsx"), packagePath("tests", "update", "lock-taker.ts")],
    { stdio: ["pipe", "pipe", "inherit"] },
  );
  private readonly lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  said = "";

  static async start(): Promise<Taker> {
    const taker = new Taker();
    after(() => taker.child.kill());
    await taker.lines.next();
    return taker;
  }

  /** Given a file, it begins; given nothing, it takes one step. */
  async go(file = ""): Promise<void> {
    this.child.stdin.write(`${file}\n`);
    this.said = (await this.lines.next()).value;
  }

  async finish(): Promise<string> {
    while (this.said === "step") await this.go();
    return this.said;
  }
}

/** A file's path, in a folder that has these files beside it. */
function fileWith(left: Record<string, string>): string {
  const file = join(mkdtempSync(join(scratch, "lock ")), "flash");
  for (const [suffix, text] of Object.entries(left)) writeFileSync(file + suffix, text);
  return file;
}

const takers = await Promise.all([Taker.start(), Taker.start(), Taker.start()]);
const TURNS = fc.array(fc.tuple(fc.nat(2), fc.integer({ min: 1, max: 6 })), { minLength: 8 });

const LEFT: Record<string, Record<string, string>> = {
  "no lock": {},
  "a stale lock": { ".lock": DEAD },
  "an empty lock": { ".lock": "" },
  "a take-over that was killed": { ".lock": DEAD, ".lock.takeover": DEAD },
};

for (const [name, left] of Object.entries(LEFT)) {
  test(`one of three processes gets the file after ${name}, in any order of steps`, async () => {
    const property = fc.asyncProperty(fc.noShrink(TURNS), async (turns) => {
      const file = fileWith(left);
      for (const taker of takers) await taker.go(file);
      for (const [who, steps] of turns) {
        for (let i = 0; i < steps && takers[who].said === "step"; i++) await takers[who].go();
      }
      for (const taker of takers) await taker.finish();
      const winners = takers.filter(({ said }) => said === "taken").map(({ child }) => child.pid);
      assert.deepEqual(winners, [Number(readFileSync(`${file}.lock`, "utf8"))]);
      assert.deepEqual(readdirSync(dirname(file)), ["flash.lock"]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
}

test("a holder that leaves while it is looked at does not cost the next its lock", async () => {
  const [leaver, [slow, quick], file] = [await Taker.start(), takers, fileWith({})];
  await leaver.go(file);
  assert.equal(await leaver.finish(), "taken");
  await slow.go(file);
  await slow.go();
  leaver.child.stdin.end();
  await once(leaver.child, "exit");
  assert.deepEqual(readdirSync(dirname(file)), []);
  await quick.go(file);
  assert.equal(await quick.finish(), "taken");
  assert.equal(await slow.finish(), `refused ${quick.child.pid}`);
});

test("a link to a file shares the file's lock", async () => {
  const file = fileWith({ "": "{}" });
  symlinkSync(file, `${file} link`);
  await takers[0].go(file);
  await takers[0].finish();
  assert.equal(lock(`${file} link`), takers[0].child.pid);
});

test("a lock that cannot be read is an error, and does not wait for ever", () => {
  const [folder, link] = [fileWith({}), fileWith({})];
  mkdirSync(`${folder}.lock`);
  symlinkSync("nowhere", `${link}.lock`);
  assert.throws(() => lock(folder), /flash.lock: cannot read the lock: it is a folder/);
  assert.throws(() => lock(link), /flash.lock: this lock can be neither read nor taken/);
});
