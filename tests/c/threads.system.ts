import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { packagePath } from "../../tools/root.js";
import { chipFlags, compile, make } from "./compile.js";

const FLAGS = ["-fsanitize=thread", "-O1", "-g", "-pthread", ...chipFlags("esp32s3")];
const shim = (name: string) => packagePath("host-c/catnap/src/base", name);
const folder = mkdtempSync(join(tmpdir(), "catnap-threads-"));
after(() => rmSync(folder, { recursive: true }));

/** Runs one test of threads.c, perhaps with one file of the shim made wrong. */
async function run(name: string, wrong?: { file: string; find: RegExp; replace: string }) {
  const sources = ["cells.c", "queue.c"].map((file) => {
    if (file !== wrong?.file) return shim(file);
    const text = readFileSync(shim(file), "utf8");
    assert.match(text, wrong.find);
    const changed = text.replace(wrong.find, wrong.replace);
    writeFileSync(join(folder, file), `void maybe_yield(void);\n${changed}`);
    return join(folder, file);
  });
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
    file: "queue.c",
    find: /atomic_fetch_add\(&queue->tail, 1\)/,
    replace: "({ uint32_t tail = queue->tail; maybe_yield(); queue->tail = tail + 1; tail; })",
    complaint: /lost silently|out of order/,
  },
  {
    fault: "a queue that does not publish what came before an event",
    name: "queue",
    file: "queue.c",
    find: /atomic_fetch_add\(&queue->claimed, 1\)([^]*)atomic_fetch_add\(&queue->tail, 1\)([^]*)atomic_store\((.*), event\)/,
    replace:
      "atomic_fetch_add_explicit(&queue->claimed, 1, memory_order_relaxed)$1" +
      "atomic_fetch_add_explicit(&queue->tail, 1, memory_order_relaxed)$2" +
      "atomic_store_explicit($3, event, memory_order_relaxed)",
    complaint: /ThreadSanitizer: data race/,
  },
  {
    fault: "a query that is a plain read",
    name: "cells",
    file: "cells.c",
    find: /#define PUBLISHED\(cell\) .*/,
    replace: "#define PUBLISHED(cell) ((uint32_t *)cells)[cell]",
    complaint: /ThreadSanitizer: data race/,
  },
  {
    fault: "a look at the signal before the timestamp is stored",
    name: "handshake",
    file: "cells.c",
    find: /(void catnap_record_activity\(void\)\n\{)([^]*?)if \(/,
    replace: "$1 const bool asked = cells[CATNAP_CELL_SIGNAL] != 0; $2 if (asked && ",
    complaint: /a wake-up was lost/,
  },
];

for (const { fault, name, complaint, ...wrong } of WRONG) {
  test(`these tests catch ${fault}`, async () => {
    const { status, stderr } = await run(name, wrong);
    assert.match(stderr, complaint);
    assert.notEqual(status, 0);
  });
}
