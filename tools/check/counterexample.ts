/** A finding as a scenario that fails for the same reason, and its file. */
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { codeOf } from "../errors.js";
import { formatScenario } from "../scenario/format.js";
import type { Headers, Step } from "../scenario/steps.js";
import { isPath } from "../text/paths.js";
import { fileError } from "../text/read.js";
import type { Finding } from "./breach.js";

const MAX_COPIES = 1000;

/** A scenario takes paths from its own folder. Without one, they are absolute. */
export function headerFor(given: string, isShipped: boolean, folder: string | undefined): string {
  if (isShipped) return given.toLowerCase();
  const path = folder === undefined ? resolve(given) : relative(folder, given);
  const portable = path.replaceAll(sep, "/");
  return isAbsolute(path) || isPath(path) ? portable : `./${portable}`;
}

export function formatFinding(
  { breach, events }: Finding,
  headers: Headers,
  settings: Record<string, string>,
): string {
  const steps: Step[] = [];
  for (const [name, value] of Object.entries(settings))
    steps.push({ atUs: 0, command: { kind: "set", name, value } });
  for (const { move, atUs } of events)
    if (atUs <= breach.atUs) steps.push({ atUs, command: move.action });
  steps.push({ atUs: breach.atUs, command: breach.proof });
  return formatScenario(headers, steps, breach.message);
}

function holds(file: string, text: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false });
  return (
    stats?.isFile() === true &&
    stats.size === Buffer.byteLength(text) &&
    readFileSync(file, "utf8") === text
  );
}

/** Writes `stem.scenario`, or `stem-2.scenario` and so on if another text has that name. */
export function saveScenario(text: string, folder: string, stem: string): string {
  const safeStem = stem.replace(/[^\w.-]+/g, "_");
  for (let copy = 1; ; copy++) {
    const file = join(folder, `${safeStem}${copy === 1 ? "" : `-${copy}`}.scenario`);
    try {
      if (!holds(file, text)) writeFileSync(file, text, { flag: "wx" });
      return file;
    } catch (error) {
      if (codeOf(error) !== "EEXIST" || copy === MAX_COPIES)
        throw fileError(error, file, "write the scenario");
    }
  }
}
