import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { after, test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { chipFlags, compile, make } from "./compile.js";

const FLAGS = ["-fsanitize=thread", "-O1", "-g", "-pthread", ...chipFlags("esp32s3")];
// A changed copy of a file must still find its own header.
FLAGS.push(...["base", "drivers"].map((name) => `-I${packagePath("host-c/catnap/src", name)}`));
const shim = (name: string) => packagePath("host-c/catnap/src", name);
const folder = mkdtempSync(join(tmpdir(), "catnap-threads-"));
after(() => rmSync(folder, { recursive: true }));

/** Runs one test of threads.c, perhaps with one file of the shim made wrong. */
async function run(name: string, wrong?: { file: string; find: RegExp; replace: string }) {
  const sources = ["base/cells.c", "base/queue.c", "base/values.c", "drivers/activity.c"].map(
    (file) => {
      if (file !== wrong?.file) return shim(file);
      const text = readFileSync(shim(file), "utf8");
      assert.match(text, wrong.find);
      const changed = text.replace(wrong.find, wrong.replace);
      writeFileSync(join(folder, basename(file)), `void maybe_yield(void);\n${changed}`);
      return join(folder, basename(file));
    },
  );
  const objects = await compile("clang", FLAGS, [packagePath("tests/c/threads.c"), ...sources]);
  const program = await make("threads", "clang", [...FLAGS, ...objects]);
  // ThreadSanitizer before LLVM 18 cannot start where Linux randomises addresses widely.
  const fixedAddresses = spawnSync("setarch", ["-R", "true"]).status === 0 ? ["setarch", "-R"] : [];
  const [command, ...args] = [...fixedAddresses, program, name];
  const { status, stderr } = spawnSync(command, args, { encoding: "utf8", timeout: 120_000 });
  return { status, stderr };
}

for (const [name, promise] of [
  ["queue", "the queue hands over each event once and in order, or counts it as dropped"],
  ["cells", "the cells are whole and free of races"],
  ["handshake", "activity is either seen or signalled, and signalled once"],
]) {
  test(promise, async () => assert.deepEqual(await run(name), { status: 0, stderr: "" }));
}

const WRONG = [
  {
    fault: "a queue that chooses its slot in two steps",
    name: "queue",
    file: "base/queue.c",
    find: /atomic_fetch_add\(&queue->tail, 1\)/,
    replace: "({ uint32_t tail = queue->tail; maybe_yield(); queue->tail = tail + 1; tail; })",
    message: /lost silently|out of order/,
  },
  {
    fault: "a queue that does not publish what came before an event",
    name: "queue",
    file: "base/queue.c",
    find: /atomic_fetch_add\(&queue->claimed, 1\)([^]*)atomic_fetch_add\(&queue->tail, 1\)([^]*)atomic_store\((.*), event\)/,
    replace:
      "atomic_fetch_add_explicit(&queue->claimed, 1, memory_order_relaxed)$1" +
      "atomic_fetch_add_explicit(&queue->tail, 1, memory_order_relaxed)$2" +
      "atomic_store_explicit($3, event, memory_order_relaxed)",
    message: /ThreadSanitizer: data race/,
  },
  {
    fault: "a query that is a plain read",
    name: "cells",
    file: "base/values.c",
    find: /atomic_load_explicit\(word, memory_order_relaxed\)/,
    replace: "*(const uint32_t *)word",
    message: /ThreadSanitizer: data race/,
  },
  {
    fault: "a look at the signal before the timestamp is stored",
    name: "handshake",
    file: "drivers/activity.c",
    find: /(void catnap_record_activity\(void\)\n\{)([^]*?)if \(/,
    replace: "$1 const bool asked = catnap_cells[CATNAP_CELL_SIGNAL] != 0; $2 if (asked && ",
    message: /a wake-up was lost/,
  },
];

for (const { fault, name, message, ...wrong } of WRONG) {
  test(`these tests catch ${fault}`, async () => {
    const { status, stderr } = await run(name, wrong);
    assert.match(stderr, message);
    assert.notEqual(status, 0);
  });
}
