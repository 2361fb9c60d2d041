/** A run, for the terminal. */
import { styleText } from "node:util";
import { formatPlace } from "../errors.js";
import type { SimResult } from "../scenario/result.js";
import { formatDuration, MS } from "../text/units.js";
import { columns, formatCurrent, formatLife, formatSpan, printable } from "./figures.js";
import { breakdown, caveats, headline, type Table, verdict } from "./tables.js";
import { type Entry, formatEntry } from "../scenario/timeline.js";

const indent = (line: string): string => (line === "" ? "" : `  ${line}`);
const joined = (lines: string[]): string => lines.map(printable).join("\n");

function colouredVerdict(result: SimResult): string {
  const colours = process.stdout.isTTY && process.stdout.hasColors();
  return colours ? styleText(result.passed ? "green" : "red", verdict(result)) : verdict(result);
}

export function describeRun({ policy, board, duration_ms: ms }: SimResult): string {
  return `${policy} on ${board}, for ${formatSpan(ms * MS)}`;
}

export function formatFailures(result: SimResult): string {
  const lines = result.failures.flatMap(({ line, at_ms: ms, expected, seen, history }) => [
    `${formatPlace({ file: result.scenario, line: line ?? undefined })}: expected ${expected}`,
    `  but at ${formatDuration(ms * MS)} ${seen}.${history.length > 0 ? " Before that:" : ""}`,
    ...history.map(indent),
    "",
  ]);
  const more = result.failed + result.violations - result.failures.length;
  return joined(more > 0 ? [...lines, `…and ${more} more.`, ""] : lines);
}

function formatTable({ heading, rows }: Table): string[] {
  const minor = rows.filter((row) => row.minor).map(({ cells: [name] }) => name);
  const shown = rows.filter((row) => !row.minor).map(({ cells }) => cells);
  const rest = minor.length > 0 ? [`Under 0.1%: ${minor.join("; ")}`] : [];
  return ["", ...columns([heading, ...shown]), ...rest].map(indent);
}

function energy(result: SimResult): string[] {
  const { battery_days: days, battery_mah: capacity } = result;
  const life = days === null ? "" : `, so ${formatLife(days)} on ${capacity} mAh`;
  const others = headline(result)
    .slice(2)
    .map(([label, value]) => `${label} ${value}`);
  return [
    `Modelled: ${formatCurrent(result.average_ma)} on average${life}`,
    ...[...caveats(result), others.join(" · ")].map(indent),
    ...breakdown(result).flatMap(formatTable),
  ];
}

export function formatRun(result: SimResult, timeline: Entry[]): string {
  const title = `${result.scenario}: ${describeRun(result)}`;
  const body = joined([title, "", ...timeline.map(formatEntry), "", ...energy(result), ""]);
  return [body, ...(result.passed ? [] : [formatFailures(result)]), colouredVerdict(result)].join(
    "\n",
  );
}

/** One line, and any failures. */
export function formatBriefly(result: SimResult): string {
  const refusals = result.refusals.map(
    ({ at_ms: ms, message }) => `  ${formatDuration(ms * MS)}: ${message}`,
  );
  const current = `(modelled: ${formatCurrent(result.average_ma)})`;
  return [
    `${printable(result.scenario)}: ${colouredVerdict(result)} ${current}`,
    ...refusals.map(printable),
    ...(result.passed ? [] : [formatFailures(result)]),
  ].join("\n");
}

/** Runs of one scenario side by side. The first is the one that the others are measured against. */
export function formatComparison(labels: string[], results: SimResult[]): string {
  const row = (name: string, cell: (result: SimResult) => string): string[] => [
    name,
    ...results.map(cell),
  ];
  const gain = ({ average_ma: ma }: SimResult): string =>
    ma > 0 ? `${(results[0].average_ma / ma).toFixed(2)}×` : "-";
  const figures = headline(results[0]).map(([label], i) =>
    row(label, (result) => headline(result)[i][1]),
  );
  figures.splice(2, 0, row("Life, against the first", gain));

  const tables = results.flatMap(breakdown);
  const sections = [...new Set(tables.map(({ heading }) => heading[0]))].flatMap((title) => {
    const rowsOf = (some: Table[]): Table["rows"] =>
      some.filter(({ heading }) => heading[0] === title).flatMap(({ rows }) => rows);
    const names = new Set(rowsOf(tables).flatMap(({ cells, minor }) => (minor ? [] : cells[0])));
    // The cell before the share is the amount: a charge, or a time.
    const amount = (result: SimResult, name: string): string =>
      rowsOf(breakdown(result))
        .find(({ cells }) => cells[0] === name)
        ?.cells.at(-2) ?? "-";
    return [
      [""],
      [title],
      ...[...names].map((name) => row(indent(name), (result) => amount(result, name))),
    ];
  });
  const held = row("Expectations held", ({ expectations, failed, violations }) =>
    violations > 0 ? "broke a rule" : `${expectations - failed} of ${expectations}`,
  );
  const [{ scenario, duration_ms: ms }] = results;
  return joined([
    `${scenario}, for ${formatSpan(ms * MS)}. Currents are modelled.`,
    "",
    ...columns([["", ...labels], ...figures, held, ...sections]),
  ]);
}
