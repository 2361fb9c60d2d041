/**
 * The one way to store a file. The contents go to a draft beside it and are on the disk before the
 * file gets its name, so a kill, a full disk or a power cut leaves the old file or the new one.
 */
import { randomUUID } from "node:crypto";
import {
  closeSync,
  constants,
  copyFileSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { codeOf } from "../errors.js";

type Contents = Uint8Array | string;

const MAX_LINKS = 40;

/** Where a symbolic link leads, even if nothing is there yet. Any other path stays as it is. */
export function followLinks(file: string): string {
  let path = file;
  try {
    for (let links = 0; links < MAX_LINKS; links++) {
      const target = readlinkSync(path);
      path = resolve(realpathSync(dirname(path)), target);
    }
  } catch {
    // It is not a link.
  }
  return path;
}

function withDraft(
  file: string,
  contents: Contents,
  mode: number | undefined,
  publish: (draft: string) => void,
): void {
  const folder = dirname(file);
  if (!statSync(folder, { throwIfNoEntry: false })) mkdirSync(folder, { recursive: true });
  const draft = join(folder, `.${randomUUID()}.partial`);
  const descriptor = openSync(draft, "wx", mode);
  try {
    try {
      writeFileSync(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    publish(draft);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Makes or replaces a file, and makes its folder. With no `mode`, it keeps its permissions. */
export function replaceFile(file: string, contents: Contents, mode?: number): void {
  const before = statSync(file, { throwIfNoEntry: false });
  // A pipe or a device stores nothing, and must not be replaced.
  if (before && !before.isFile()) return writeFileSync(file, contents);
  const target = followLinks(file);
  withDraft(target, contents, mode ?? before?.mode, (draft) => renameSync(draft, target));
}

/** Makes a file and its folder. If the name is taken, it fails with the code EEXIST. */
export function createFile(file: string, contents: Contents, mode?: number): void {
  withDraft(file, contents, mode, (draft) => {
    try {
      linkSync(draft, file);
    } catch (error) {
      if (codeOf(error) === "EEXIST") throw error;
      // FAT has no hard links. There the name is taken a moment before the contents arrive.
      copyFileSync(draft, file, constants.COPYFILE_EXCL);
    }
  });
}
