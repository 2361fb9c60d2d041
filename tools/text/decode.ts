/** Bytes as editors save them, to text: UTF-8, UTF-16 or UTF-32, marked or not, or else Latin-1. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../errors.js";

const CHUNK_BYTES = 1 << 16;
export const MAX_LINE_LENGTH = 1 << 16;

type Encoding = "utf-8" | "latin1" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const MARKS: [Encoding, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

function detect(bytes: Uint8Array): Encoding {
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];
  // Our formats are mostly ASCII, so a wide encoding shows by where its zero bytes fall.
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0, 0, 0];
  sample.forEach((byte, i) => (zeros[i % 4] += byte === 0 ? 1 : 0));
  const pattern = zeros.map((count) => (count > sample.length / 8 ? "0" : "x")).join("");
  const wide: Record<string, Encoding> = {
    x0x0: "utf-16le",
    "0x0x": "utf-16be",
    x000: "utf-32le",
    "000x": "utf-32be",
  };
  return wide[pattern] ?? (isUtf8(bytes) ? "utf-8" : "latin1");
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Array.from({ length: bytes.length >> 2 }, (_, i) => {
    const point = view.getUint32(i * 4, littleEndian);
    return point > 0x10ffff ? 0 : point;
  });
  return String.fromCodePoint(...points);
}

function* chunks(all: Uint8Array): Generator<string> {
  const bytes = all[0] === 0xef && all[1] === 0xbb && all[2] === 0xbf ? all.subarray(3) : all;
  const encoding = detect(bytes);
  const decoder = encoding.startsWith("utf-32") ? undefined : new TextDecoder(encoding);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES);
    const stream = at + CHUNK_BYTES < bytes.length;
    yield decoder ? decoder.decode(chunk, { stream }) : decodeUtf32(chunk, encoding === "utf-32le");
  }
}

/** The lines of a file, decoded a piece at a time so that a large one is never a whole string. */
export function* decodeLines(
  bytes: Uint8Array,
  file: string,
  maxLength: number = MAX_LINE_LENGTH,
): Generator<string> {
  let line = 0;
  const checked = (text: string): string => {
    if (text.includes("\0")) {
      const reason = "this is not text, or it mixes encodings. Save it as UTF-8.";
      throw new InputError(reason, { file, line: line + 1 });
    }
    if (text.length > maxLength) {
      const reason = `this line is over the limit of ${maxLength} characters.`;
      throw new InputError(reason, { file, line: line + 1 });
    }
    return text;
  };
  let rest = "";
  for (const chunk of chunks(bytes)) {
    // Joined files leave byte-order marks inside. A chunk's last \r may be half of a \r\n.
    const lines = (rest + chunk.replaceAll("\ufeff", "")).split(/\r?\r\n|\n|\r(?!\r?$)/);
    rest = lines.pop() ?? "";
    for (const text of lines) {
      yield checked(text);
      line++;
    }
    checked(rest);
  }
  // Old DOS tools end a file with Ctrl-Z.
  yield* rest.replaceAll("\x1a", "").split("\r");
}

export function decodeText(bytes: Uint8Array, file: string): string {
  return [...decodeLines(bytes, file, Infinity)].join("\n");
}
