/** The benchmarks' targets, options and tables. */
import { Command } from "commander";
import { type Span, total } from "./count.js";

export const TARGETS: Record<string, number> = {
  record_instructions: 20,
  query_instructions: 5,
  wake_instructions: 3000,
  load_instructions: 1_500_000,
  heap_bytes: 20_480,
  flash_bytes: 73_728,
  policy_bytes: 4096,
};

const PROFILE_ROWS = 16;

export function benchCommand(script: string): Command {
  return new Command(`npm run ${script} --`)
    .option("--json", "print one object")
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));
}

export function reportMisses(missed: string[]): void {
  if (missed.length === 0) return;
  console.error(`Over the target: ${missed.join(", ")}`);
  process.exitCode = 1;
}

export function printTable(rows: (string | number | undefined)[][]): void {
  const cells = rows.map((row) => row.map((cell) => cell?.toLocaleString("en") ?? ""));
  const widths = cells[0].map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  for (const row of cells) {
    const padded = row.map((cell, i) =>
      i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]),
    );
    console.log(padded.join("  ").trimEnd());
  }
}

export function printReport(columns: Record<string, Record<string, number>>): void {
  const figures = Object.values(columns);
  const keys = new Set([TARGETS, ...figures].flatMap((column) => Object.keys(column)));
  printTable([
    ["", "at most", ...Object.keys(columns)],
    ...[...keys].map((key) => [key, TARGETS[key], ...figures.map((column) => column[key])]),
  ]);
  console.log("\nrv32imac in QEMU, without ESP-IDF's drivers. The last two columns are plain C");
  console.log("that is signalled on every input. A policy is not, so they are not like for like.");
}

export function printProfile(spans: Map<string, Span>): void {
  for (const [title, span] of spans) {
    console.log();
    printTable([
      [title, total(span)],
      ...[...span].sort((a, b) => b[1] - a[1]).slice(0, PROFILE_ROWS),
    ]);
  }
}
