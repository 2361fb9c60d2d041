/** Writes a recording as a scenario, with the versions of the policy that it needs beside it. */
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { codeOf, InputError } from "../errors.js";
import { IMAGE_EXTENSION, type PolicyImage } from "../image/index.js";
import { formatScenario } from "../scenario/format.js";
import type { Step } from "../scenario/steps.js";
import { isPath } from "../text/paths.js";
import { fileError } from "../text/read.js";
import { createFile } from "../text/write.js";
import type { Recording } from "./messages.js";

/** What was played. `board` and `policy` are shipped names, or paths. */
export interface Origin {
  board: string;
  policy: string;
  images: readonly PolicyImage[];
}

function folderFor(project: string): string {
  const scenarios = join(project, "scenarios");
  return existsSync(scenarios) && statSync(scenarios).isDirectory() ? scenarios : project;
}

function freeName(folder: string): string {
  const taken = new Set(readdirSync(folder).map((name) => name.split(".")[0].toLowerCase()));
  let n = 1;
  while (taken.has(`play-${n}`)) n++;
  return `play-${n}`;
}

function seenFrom(folder: string, nameOrPath: string): string {
  if (!isPath(nameOrPath)) return nameOrPath;
  const path = relative(folder, resolve(nameOrPath)).replaceAll("\\", "/");
  return isAbsolute(path) || path.startsWith("../") ? path : `./${path}`;
}

/** Never replaces a file. Returns the scenario's path. */
export function saveScenario(project: string, origin: Origin, recording: Recording): string {
  const folder = folderFor(project);
  let file = folder;
  try {
    const name = freeName(folder);
    file = join(folder, `${name}.scenario`);

    const kept = new Map<string, PolicyImage>();
    const keep = (id: number): string => {
      const image = origin.images[id - 1];
      if (!image) throw new InputError("this page is from an earlier run. Reload it.");
      const path = `${name}/build-${id}${IMAGE_EXTENSION}`;
      kept.set(path, image);
      return `./${path}`;
    };
    const steps = recording.steps.map(({ atUs, command }): Step => {
      if (command.kind !== "push") return { atUs, command };
      return { atUs, command: { kind: "push", policy: keep(Number(command.policy)) } };
    });
    // A run of the source as it stands names the source, and so tests whatever that becomes.
    const isCurrent = kept.size === 0 && recording.builtIn === origin.images.length;
    const policy = isCurrent ? seenFrom(folder, origin.policy) : keep(recording.builtIn);
    const headers = { board: seenFrom(folder, origin.board), policy };
    const text = formatScenario(headers, steps, "Recorded by catnap play.");

    if (kept.size > 0) mkdirSync(join(folder, name));
    for (const [path, { bytes }] of kept) createFile(join(folder, path), bytes);
    createFile(file, text);
    return file;
  } catch (error) {
    const isOfFiles = codeOf(error) !== undefined;
    throw isOfFiles ? fileError(error, file, "write the scenario") : error;
  }
}
