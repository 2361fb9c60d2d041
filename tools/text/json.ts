/** JSON as people write it: comments, trailing commas, keys in any letter case. */
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { InputError, type Place, quote } from "../errors.js";

export type JsonPath = readonly (string | number)[];

export interface JsonDocument {
  /** Every key is in lower case. */
  value: unknown;
  /** Where a value is written, or else the nearest thing that contains it. */
  place(path: JsonPath): Place;
}

const MAX_DEPTH = 32;

const SYNTAX: Record<string, string> = {
  InvalidSymbol: 'this is not JSON. Names and text go in straight double quotes (")',
  InvalidNumberFormat: "this number is malformed",
  PropertyNameExpected: "a name in double quotes is missing",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more after the closing }",
  UnexpectedEndOfComment: "this comment is never closed",
  UnexpectedEndOfString: "this text has no closing quote",
  InvalidEscapeCharacter: "a backslash in text must be doubled, and the file saved as UTF-8",
};

/** Text and comments, which stay as they are; then a `#` comment, and the keywords. */
const TOKENS =
  /("[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$))|(#.*)|\b(?:true|false|null)\b/gi;

/** What the parser takes, with every character at its old offset. */
function plain(source: string): string {
  return (
    source
      // Text pasted from a web page brings its spaces along.
      .replace(/[\u00a0\u202f\u3000\u200b]/g, " ")
      .replace(TOKENS, (all, kept?: string, comment?: string) =>
        comment ? " ".repeat(all.length) : (kept ?? all.toLowerCase()),
      )
  );
}

export function parseJson(source: string, file: string): JsonDocument {
  const text = plain(source);
  const at = (offset: number): Place => ({ file, line: text.slice(0, offset).split("\n").length });
  if (text.trim() === "") throw new InputError("the file is empty.", at(0));

  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`values are nested over the limit of ${MAX_DEPTH} deep.`, at(0));
  }
  if (errors.length > 0 || !root) {
    const { error, offset, length } = errors[0];
    const cause = SYNTAX[printParseErrorCode(error)] ?? "this is not JSON";
    const found = length > 0 ? quote(text.slice(offset, offset + length)) : "the end of the file";
    const comma = /^\d,\d/.test(text.slice(Math.max(0, offset - 2), offset + 1));
    const hint = comma ? " A number takes a decimal point." : "";
    throw new InputError(`${cause}; found ${found}.${hint}`, at(offset));
  }

  const offsets = new Map<string, number>();
  const read = (node: Node, path: JsonPath, offset: number): unknown => {
    if (path.length > MAX_DEPTH) {
      throw new InputError(`values are nested over the limit of ${MAX_DEPTH} deep.`, at(offset));
    }
    offsets.set(JSON.stringify(path), offset);
    const children = node.children ?? [];
    if (node.type === "array") return children.map((c, i) => read(c, [...path, i], c.offset));
    if (node.type !== "object") return node.value;
    const members = new Map<string, unknown>();
    for (const property of children) {
      const [name, value] = property.children ?? [];
      const key = String(name.value).trim().toLowerCase();
      if (members.has(key)) throw new InputError(`${quote(key)} is given twice.`, at(name.offset));
      members.set(key, read(value, [...path, key], name.offset));
    }
    return Object.fromEntries(members);
  };

  const place = (path: JsonPath): Place => {
    const offset = offsets.get(JSON.stringify(path));
    return offset === undefined ? place(path.slice(0, -1)) : at(offset);
  };
  return { value: read(root, [], root.offset), place };
}
