/** The one place that opens a user's file. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../errors.js";
import { decodeText } from "./decode.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its symbolic links form a loop",
};

/** Turns a failure of `node:fs` into a message. `doing` reads like "read the board". */
export function fileError(error: unknown, file: string, doing: string): InputError {
  if (error instanceof InputError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${doing}: ${CAUSES[code ?? ""] ?? message}.`, { file });
}

export function formatBytes(bytes: number): string {
  if (bytes >= 1 << 20) return `${+(bytes / (1 << 20)).toFixed(1)} MiB`;
  return bytes >= 1 << 10 ? `${+(bytes / (1 << 10)).toFixed(1)} KiB` : `${bytes} bytes`;
}

/** A file's bytes. `what` names its kind ("board"). A file over `maxBytes` is refused unread. */
export function readBytes(file: string, what: string, maxBytes: number): Buffer {
  const tooLarge = (): InputError =>
    new InputError(`this ${what} is over the limit of ${formatBytes(maxBytes)}.`, { file });
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const stats = fstatSync(descriptor);
    if (stats.size > maxBytes && stats.isFile()) throw tooLarge();
    // A pipe has no size. Pages of the buffer that it never fills cost nothing.
    const bytes = Buffer.allocUnsafeSlow((stats.isFile() ? stats.size : maxBytes) + 1);
    let length = 0;
    while (length < bytes.length) {
      const count = readSync(descriptor, bytes, length, bytes.length - length, null);
      if (count === 0) break;
      length += count;
    }
    if (length > maxBytes) throw tooLarge();
    return bytes.subarray(0, length);
  } catch (error) {
    throw fileError(error, file, `read the ${what}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A file's text, whatever its encoding, with every line ending as `\n`. */
export function readText(file: string, what: string, maxBytes: number): string {
  return decodeText(readBytes(file, what, maxBytes), file);
}
