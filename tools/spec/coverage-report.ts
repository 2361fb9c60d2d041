/** Coverage for the terminal, and as an lcov file. */
import { relative } from "node:path";
import { columns, printable } from "../report/figures.js";
import type { Coverage, Point } from "./coverage.js";

const KINDS = ["line", "branch", "transition"] as const;

type Counted = Record<Point["kind"], Point[]> & { file: string };

/** A line is reached only if every statement that starts on it is. */
function countedFiles({ files }: Coverage): Counted[] {
  const counted = [...files].map(([path, byKey]) => {
    const points = [...byKey.values()].sort((a, b) => a.line - b.line);
    const [statements, branch, transition] = KINDS.map((kind) =>
      points.filter((point) => point.kind === kind),
    );
    const lines = new Map<number, Point>();
    for (const point of statements)
      if (lines.get(point.line)?.isReached ?? true) lines.set(point.line, point);
    return { file: relative(".", path), line: [...lines.values()], branch, transition };
  });
  return counted
    .filter((file) => KINDS.some((kind) => file[kind].length > 0))
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}

function missed(points: Point[]): Point[] {
  return points.filter(({ isReached }) => !isReached);
}

function reachedCount(points: Point[]): number {
  return points.length - missed(points).length;
}

/** It is rounded down, so that 100% means all. */
function share(points: Point[]): string {
  if (points.length === 0) return "-";
  const reached = reachedCount(points);
  return `${reached}/${points.length} ${`${Math.floor((100 * reached) / points.length)}%`.padStart(4)}`;
}

/** Such as "4, 7-9". */
function lineRanges(points: Point[]): string {
  const lines = new Set(points.map(({ line }) => line));
  const firsts = [...lines].filter((line) => !lines.has(line - 1));
  const lasts = [...lines].filter((line) => !lines.has(line + 1));
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join(", ");
}

function gapsIn({ file, line, branch, transition }: Counted): string[] {
  const gaps = [
    ...(missed(line).length > 0 ? [`lines not run: ${lineRanges(missed(line))}`] : []),
    ...(missed(branch).length > 0 ? [`branches not taken: ${lineRanges(missed(branch))}`] : []),
    ...missed(transition).map(({ line, label }) => `transition not taken: ${line} (${label})`),
  ];
  return gaps.length > 0 ? ["", file, ...gaps.map((gap) => `  ${gap}`)] : [];
}

export function formatCoverage(coverage: Coverage): string {
  const files = countedFiles(coverage);
  const rows = [
    ["Coverage", "Lines", "Branches", "Transitions"],
    ...files.map((file) => [file.file, ...KINDS.map((kind) => share(file[kind]))]),
    ["All", ...KINDS.map((kind) => share(files.flatMap((file) => file[kind])))],
  ];
  const uncounted = [...coverage.uncounted].flatMap((file) => [
    "",
    `${file} is not counted, because it is not AssemblyScript source.`,
  ]);
  return [...columns(rows), ...files.flatMap(gapsIn), ...uncounted].map(printable).join("\n");
}

/** A count is 1 or 0. lcov has no transitions, so they are the branches of block 1. */
export function formatLcov(coverage: Coverage): string {
  const records = countedFiles(coverage).flatMap(({ file, line, branch, transition }) => [
    `SF:${printable(file)}`,
    ...[branch, transition].flatMap((points, block) =>
      points.map((point, i) => `BRDA:${point.line},${block},${i},${+point.isReached}`),
    ),
    `BRF:${branch.length + transition.length}`,
    `BRH:${reachedCount([...branch, ...transition])}`,
    ...line.map((point) => `DA:${point.line},${+point.isReached}`),
    `LF:${line.length}`,
    `LH:${reachedCount(line)}`,
    "end_of_record",
  ]);
  return records.map((record) => `${record}\n`).join("");
}
