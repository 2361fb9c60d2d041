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
  PropertyNameExpected: "a name in double quotes is missing. A number takes a decimal point",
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

export function parseJson(source: string, file: string): JsonDocument {
  // Text pasted from a web page brings its spaces along.
  const text = source.replace(/[\u00a0\u202f\u3000\u200b]/g, " ");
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
    throw new InputError(`${cause}; found ${found}.`, at(offset));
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
