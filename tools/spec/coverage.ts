/** Notes which statements, branches and transitions of the author's files the specs have reached. */
import { relative, resolve, sep } from "node:path";
import { parse } from "../build/nodes.js";
import { SDK } from "../build/sources.js";
import { packagePath } from "../root.js";
import { hasCounters, withCounters } from "./counters.js";
import type { DeclaredTransition } from "./native.js";
import { callsAsPect } from "./test-code.js";

export interface Point {
  kind: "line" | "branch" | "transition";
  line: number;
  /** Only a transition has one. */
  label?: string;
  isReached: boolean;
}

function isIn(path: string, folder: string): boolean {
  return path.startsWith(resolve(folder) + sep);
}

/** The shipped policies are the author's to test, and the SDK and other packages are not. */
function isAuthors(path: string): boolean {
  if (isIn(path, packagePath("assembly"))) return isIn(path, packagePath("assembly", "policies"));
  const shown = isIn(path, ".") ? relative(".", path) : path;
  return !shown.split(sep).includes("node_modules") && !path.endsWith(".spec.ts");
}

export class Coverage {
  /** The points of each file, by its absolute path. */
  readonly files = new Map<string, Map<string, Point>>();
  /** The policies that ran and have no source to count. */
  readonly uncounted = new Set<string>();
  private readonly counters: Point[] = [];

  /** What a text with counters imports. */
  readonly imports = {
    coverage: { hit: (id: number): boolean => (this.counters[id].isReached = true) },
  };

  /** Returns the text to compile. The specs and their helpers stay as they are. */
  instrument(path: string, text: string): string {
    if (hasCounters(text) || !isAuthors(path) || text.includes(`${SDK}/testing`)) return text;
    const source = parse(text, "file.ts");
    if (!source || callsAsPect(source)) return text;
    if (!this.files.has(path)) this.files.set(path, new Map());
    let count = 0;
    return withCounters(source, (kind, offset) => {
      const point = this.point(path, `${count++}`, { kind, line: source.lineAt(offset) });
      return this.counters.push(point) - 1;
    });
  }

  /** The points of a policy's transitions, by index. One that is not in a counted file has none. */
  transitions(declared: DeclaredTransition[]): Map<number, Point> {
    const [points, keys]: [Map<number, Point>, string[]] = [new Map(), []];
    for (const { index, label, place } of declared) {
      if (!place?.line || !this.files.has(resolve(place.file))) continue;
      const [path, line] = [resolve(place.file), place.line];
      const key = `${path}:${line} ${label}`;
      // A loop or a function can declare several alike.
      const ordinal = keys.filter((other) => other === key).length;
      keys.push(key);
      points.set(index, this.point(path, `${key} ${ordinal}`, { kind: "transition", line, label }));
    }
    return points;
  }

  /** Every spec that uses a file shares its points. */
  private point(path: string, key: string, fresh: Omit<Point, "isReached">): Point {
    const points = this.files.get(path)!;
    if (!points.has(key)) points.set(key, { ...fresh, isReached: false });
    return points.get(key)!;
  }
}
