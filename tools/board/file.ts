/** A board file's shape, held to boards/schema/v1.json. */
import { readFileSync } from "node:fs";
import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import { InputError, quote, suggest } from "../errors.js";
import { packagePath } from "../root.js";
import type { JsonDocument, JsonPath } from "../text/json.js";
import type { Board } from "./board.js";
import { CHIP_NAMES, type ChipName } from "../chips/index.js";

export const BOARD_FORMAT = 1;

export type PinKind =
  | "input"
  | "output"
  | "pixel"
  | "analog"
  | "supply"
  | "usb_sense"
  | "radio_switch"
  | "matrix"
  | "wheel";

/** The schema says which members each kind takes. */
export interface PinEntry {
  kind: PinKind;
  gpio?: number;
  rows?: number[];
  columns?: number[];
  contacts?: number[];
  active?: "low" | "high";
  pull?: "up" | "down";
  wake?: boolean;
  motor?: boolean;
  pwm_hz?: number;
  max_on_ms?: number;
  index?: number;
  ratio?: number;
  supply?: string;
  settle_us?: number;
}

export interface BoardFile {
  format: number;
  name: string;
  description?: string;
  chip: ChipName;
  policy: string;
  tower?: boolean;
  pins: Record<string, PinEntry>;
  never_together?: string[][];
  off_in_deep_sleep?: number[];
  battery?: { capacity_mah: number };
  currents?: Board["currents"];
}

/** Members whose text is prose or a path. Any other text is a keyword or a name. */
const VERBATIM = new Set(["$schema", "description", "note", "source", "policy"]);

function foldCase(value: unknown): unknown {
  if (typeof value === "string") return value.trim().toLowerCase();
  if (Array.isArray(value)) return value.map(foldCase);
  if (typeof value !== "object" || value === null) return value;
  const members = Object.entries(value).map(([key, member]): [string, unknown] => {
    if (key === "chip" && typeof member === "string")
      return [key, foldCase(member.replace(/[- ]/g, ""))];
    return [key, VERBATIM.has(key) && typeof member === "string" ? member : foldCase(member)];
  });
  return Object.fromEntries(members);
}

let validator: ValidateFunction<BoardFile> | undefined;

function compileSchema(): ValidateFunction<BoardFile> {
  const schema = JSON.parse(readFileSync(packagePath("boards", "schema", "v1.json"), "utf8")) as {
    properties: Record<string, object>;
  };
  schema.properties.chip = { enum: CHIP_NAMES };
  const options = { allErrors: true, verbose: true, strictTypes: false, validateSchema: false };
  return new Ajv({ ...options, code: { optimize: false } }).compile<BoardFile>(schema);
}

const TYPES: Record<string, string> = {
  integer: "a whole number",
  number: "a number",
  string: "text in quotes",
  boolean: "true or false",
  object: "an object in { }",
  array: "a list in [ ]",
};

function pathOf({ instancePath }: ErrorObject): JsonPath {
  const unescape = (part: string): string => part.replaceAll("~1", "/").replaceAll("~0", "~");
  const parts = instancePath.split("/").slice(1);
  return parts.map((part) => (/^\d+$/.test(part) ? Number(part) : unescape(part)));
}

function explain(error: ErrorObject): string {
  const path = pathOf(error);
  const subject = path.length > 0 ? quote(path.join(".")) : "a board";
  const found =
    typeof error.data === "string" ? quote(error.data) : JSON.stringify(error.data).slice(0, 60);
  const params = error.params as Record<string, string>;
  const schema = error.parentSchema as {
    properties?: object;
    enum?: string[];
    description?: string;
  };
  if (error.propertyName !== undefined) return `${found} cannot be a name. ${schema.description}`;
  switch (error.keyword) {
    case "additionalProperties": {
      const key = params.additionalProperty;
      const hint = suggest(key, Object.keys(schema.properties ?? {}));
      return `${subject} has no member ${quote(key)}. ${hint}`;
    }
    case "required":
      return `${subject} needs "${params.missingProperty}".`;
    case "enum":
      return `${subject} cannot be ${found}. ${suggest(String(error.data), schema.enum ?? [])}`;
    case "type": {
      const quoted = typeof error.data === "string" ? ", without quotes" : "";
      return `${subject} must be ${TYPES[params.type]}${quoted}; found ${found}.`;
    }
    case "uniqueItems":
      return `${subject} has a name twice; found ${found}.`;
    case "pattern":
      return `${subject} cannot be ${found}. ${schema.description}`;
    default:
      return `${subject} ${error.message?.replace("NOT", "not")}; found ${found}.`;
  }
}

export function checkShape(document: JsonDocument): BoardFile {
  const value = foldCase(document.value);
  const format = (value as Partial<BoardFile> | null)?.format;
  if (typeof format === "number" && format > BOARD_FORMAT) {
    const reason = `this board has format ${format}, and this catnap reads up to ${BOARD_FORMAT}. Update catnap.`;
    throw new InputError(reason, document.place(["format"]));
  }
  validator ??= compileSchema();
  if (validator(value)) return value;
  // A misspelt member also shows as a missing one, and the misspelling is the cause.
  const errors = (validator.errors ?? []).filter((error) => error.keyword !== "if");
  const first = errors.find((error) => error.keyword === "additionalProperties") ?? errors[0];
  const member = first.propertyName ?? (first.params.additionalProperty as string | undefined);
  throw new InputError(explain(first), document.place(pathOf(first).concat(member ?? [])));
}
