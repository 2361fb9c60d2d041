/** When system packages are installed. The programs are stand-ins, so nothing is. */
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { scratchFolder } from "../scratch.js";
import { Program } from "../update/terminal.js";

/** With `answer`, socat gives it a terminal. Returns the commands that would have been run. */
async function requireAs(uid: number, answer?: string) {
  const folder = scratchFolder();
  for (const name of ["apt-get", "sudo"]) {
    const text = `#!/bin/sh\n[ "$1" = --version ] || echo ${name} "$@" >> calls`;
    writeFileSync(join(folder, name), text, { mode: 0o755 });
  }
  writeFileSync(
    join(folder, "main.mjs"),
    `import { requirePackages } from "${import.meta.resolve("../../scripts/system.js")}";
    process.getuid = () => ${uid};
    process.env.PATH = ${JSON.stringify(folder + delimiter)} + process.env.PATH;
    requirePackages({ absent: "no-such-program", present: "sh" });`,
  );
  const node = `"${process.execPath}" --import "${import.meta.resolve("tsx")}" main.mjs`;
  writeFileSync(join(folder, "main.sh"), node);
  const program =
    answer === undefined
      ? new Program(folder, "sh", ["main.sh"])
      : new Program(folder, "socat", ["-", "EXEC:sh main.sh,pty,stderr"]);
  if (answer !== undefined) {
    await program.says(/\[y\/N\]/);
    program.child.stdin.write(`${answer}\n`);
  }
  const ended = await program.ended;
  const file = join(folder, "calls");
  return { ...ended, calls: existsSync(file) ? readFileSync(file, "utf8") : "" };
}

test("root installs what is missing, and nothing else", async () => {
  const { status, calls } = await requireAs(0);
  assert.equal(status, 0);
  assert.match(calls, /^apt-get -qq update\napt-get .* absent\n$/);
});

test("a user with no terminal is told what to install", async () => {
  const { status, stderr, calls } = await requireAs(1000);
  assert.deepEqual([status, calls], [1, ""]);
  assert.match(stderr, /sudo apt-get satisfy "absent"/);
});

test("a user is asked first", async () => {
  assert.equal((await requireAs(1000, "")).calls, "");
  assert.match((await requireAs(1000, "y")).calls, /^sudo .* update\nsudo .* absent\n$/);
});
