/**
 * Counts instructions exactly, from QEMU's log: it lists each block of straight code once, when it
 * is translated, and then names it whenever it runs.
 */
import { createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Driven } from "../tests/c/driven.js";

export const QEMU = "qemu-riscv32";

// From c/layout.ld. The range starts with bench_mark().
const COUNTED = "0x100000+0x100000";
const MARK = "00100000";

/** What ran between two marks: instructions by function. */
export type Span = Map<string, number>;

export function total(span: Span): number {
  return [...span.values()].reduce((sum, count) => sum + count, 0);
}

async function readSpans(log: string): Promise<Span[]> {
  const blocks = new Map<string, { name: string; size: number }>();
  const spans: Span[] = [new Map()];
  let listed = { name: "", size: 0 };
  let unfinished = "";
  for await (const chunk of createReadStream(log, { encoding: "latin1", highWaterMark: 1 << 20 })) {
    const lines = (unfinished + (chunk as string)).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("Trace")) {
        const end = line.indexOf("/", line.indexOf("/") + 1);
        const address = line.slice(end - 8, end);
        const [block, span] = [blocks.get(address), spans[spans.length - 1]];
        if (!block) throw new Error(`cannot follow QEMU's log at: ${line}`);
        if (address === MARK) spans.push(new Map());
        else span.set(block.name, (span.get(block.name) ?? 0) + block.size);
      } else if (line.startsWith("IN:")) {
        listed = { name: line.slice(3).trim(), size: 0 };
      } else if (line.startsWith("0x") && listed.size++ === 0) {
        blocks.set(line.slice(0, line.indexOf(":")).slice(-8), listed);
      }
    }
  }
  return spans;
}

/** Lets `use` drive the program, and returns what ran before, between and after its marks. */
export async function count(
  program: string,
  use: (firmware: Driven) => Promise<unknown>,
): Promise<Span[]> {
  const folder = mkdtempSync(join(tmpdir(), "catnap-bench-"));
  try {
    const log = join(folder, "trace");
    const options = ["-d", "in_asm,exec,nochain", "-dfilter", COUNTED, "-D", log];
    const firmware = new Driven(QEMU, [...options, program]);
    try {
      await use(firmware);
    } finally {
      await firmware.end();
    }
    return await readSpans(log);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
