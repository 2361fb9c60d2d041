/**
 * A module as wasm3 will see it: each instruction in order, at its place in the binary. Binaryen's
 * tree keeps neither, and source lines and stack bounds need both.
 */
import { Cursor, unsigned, withSize } from "./cursor.js";
import { featureOfType, type Instruction, Op, readCode, type Unsupported } from "./instructions.js";

// prettier-ignore
enum Section { Custom, Type, Import, Function, Table, Memory, Global, Export, Start, Element, Code, Data, DataCount }

// prettier-ignore
export enum ExportKind { Function, Table, Memory, Global }

const FUNCTION_NAMES = 1;
const PREAMBLE_BYTES = 8;
/** A few bytes can declare thousands, and each takes memory here. */
const MAX_LOCALS = 1_000_000;

export interface Signature {
  params: number[];
  results: number[];
}

export interface Func extends Signature {
  index: number;
  name: string;
  imported?: { module: string; name: string };
  locals: number[];
  code: Instruction[];
  /** The bytes of `code`. */
  body: Uint8Array;
  unsupported?: Unsupported;
}

export interface Module {
  functions: Func[];
  exports: { name: string; kind: ExportKind; index: number }[];
  start?: Func;
  /** The functions that are used as values, by their indexes in the first table. */
  table: Map<number, Func>;
  memoryPages?: number;
  globalCount: number;
  /** Where each piece of its data begins, and the first address past it. */
  data: { address: number; end: number }[];
  customSections: string[];
  /** The binary with no start, exports or custom sections, and a label on each function. */
  bare: Uint8Array;
}

/** The module as a whole needs something that a policy may not have. */
export class UnsupportedModule extends Error {}

function need(feature: string | undefined): void {
  if (feature) throw new UnsupportedModule(`uses ${feature}`);
}

function readConstant(from: Cursor): number {
  const op = from.byte();
  const value = op === Op.I32Const || op === Op.I64Const ? from.signed() : undefined;
  need(value === undefined || from.byte() !== Op.End ? "computed initial values" : undefined);
  return Number(BigInt.asUintN(32, value ?? 0n));
}

function readSignature(from: Cursor): Signature {
  need(from.byte() === 0x60 ? undefined : "garbage-collected types");
  const type = (): number => {
    const value = from.byte();
    need(value < 0x6f ? "reference types" : undefined);
    return value;
  };
  return { params: from.list(type), results: from.list(type) };
}

function readBody(func: Func, from: Cursor): void {
  const offset = from.at;
  for (const [count, type] of from.list(() => [from.unsigned(), from.byte()])) {
    func.locals = func.locals.concat(new Array<number>(count).fill(type));
  }
  func.body = from.rest();
  Object.assign(func, readCode(from));
  const types = [...func.params, ...func.results, ...func.locals];
  const feature =
    func.results.length > 1 ? "multiple values" : types.map(featureOfType).find(Boolean);
  if (feature) func.unsupported ??= { feature, offset: func.code[0]?.offset ?? offset };
}

/** Names are a courtesy that validation does not cover, so a damaged section is passed over. */
function readNames(functions: Func[], from: Cursor): void {
  try {
    while (!from.isDone) {
      const [id, part] = [from.byte(), from.sized()];
      if (id === FUNCTION_NAMES) part.list(() => (functions[part.unsigned()].name = part.name()));
    }
  } catch {
    return;
  }
}

/** A section that names each function after its index. The author's names could be anything. */
function labels(functions: Func[]): Uint8Array[] {
  const text = (name: string): Uint8Array => withSize(Buffer.from(name));
  const names = functions.flatMap((func) => [unsigned(func.index), text(labelOf(func))]);
  const part = withSize(Buffer.concat([unsigned(functions.length), ...names]));
  const contents = Buffer.concat([text("name"), Uint8Array.of(FUNCTION_NAMES), part]);
  return [Uint8Array.of(Section.Custom), withSize(contents)];
}

/** A function's name in `Module.bare`. */
export function labelOf({ index }: Func): string {
  return `f${index}`;
}

/** Reads a binary that `WebAssembly.validate` accepts. */
export function readModule(bytes: Uint8Array): Module {
  const module: Module = {
    functions: [],
    exports: [],
    table: new Map(),
    globalCount: 0,
    data: [],
    customSections: [],
    bare: bytes,
  };
  const { functions } = module;
  let types: Signature[] = [];
  const addFunction = (type: number, imported?: Func["imported"]): number => {
    const index = functions.length;
    const empty = { locals: [], code: [], body: new Uint8Array() };
    return functions.push({ ...types[type], index, name: `#${index}`, imported, ...empty });
  };

  const readers: Partial<Record<Section, (from: Cursor) => unknown>> = {
    [Section.Type]: (from) => (types = from.list(() => readSignature(from))),
    [Section.Import]: (from) =>
      from.list(() => {
        const imported = { module: from.name(), name: from.name() };
        const kind = ExportKind[from.byte()] ?? "tag";
        need(kind === "Function" ? undefined : `an imported ${kind.toLowerCase()}`);
        addFunction(from.unsigned(), imported);
      }),
    [Section.Function]: (from) => from.list(() => addFunction(from.unsigned())),
    [Section.Memory]: (from) =>
      from.list((index) => {
        need(index > 0 || from.byte() > 1 ? "a second, shared or 64-bit memory" : undefined);
        module.memoryPages = from.unsigned();
      }),
    [Section.Global]: (from) =>
      from.list(() => {
        need(featureOfType(from.byte()));
        from.byte();
        readConstant(from);
        module.globalCount++;
      }),
    [Section.Export]: (from) =>
      from.list(() => {
        const [name, kind, index] = [from.name(), from.byte(), from.unsigned()];
        module.exports.push({ name, kind, index });
        if (kind === ExportKind.Function) functions[index].name = name;
      }),
    [Section.Start]: (from) => (module.start = functions[from.unsigned()]),
    [Section.Element]: (from) => {
      // The other kinds of segment have other layouts, and no policy can call through them.
      for (let left = from.unsigned(); left > 0 && from.unsigned() === 0; left--) {
        const first = readConstant(from);
        from.list((i) => module.table.set(first + i, functions[from.unsigned()]));
      }
    },
    [Section.Code]: (from) => {
      const defined = functions.filter((func) => !func.imported);
      let locals = 0;
      from.list((index) => {
        readBody(defined[index], from.sized());
        locals += defined[index].locals.length;
        need(locals > MAX_LOCALS ? `over ${MAX_LOCALS} local variables` : undefined);
      });
    },
    [Section.Data]: (from) =>
      from.list(() => {
        need(from.unsigned() === 0 ? undefined : "bulk memory");
        const address = readConstant(from);
        module.data.push({ address, end: address + from.sized().rest().length });
      }),
  };

  const kept = [bytes.subarray(0, PREAMBLE_BYTES)];
  for (const from = new Cursor(bytes, PREAMBLE_BYTES); !from.isDone;) {
    const [offset, id, section] = [from.at, from.byte() as Section, from.sized()];
    need(id > Section.DataCount ? "exceptions" : undefined);
    readers[id]?.(section);
    if (id === Section.Custom) {
      module.customSections.push(section.name());
      if (module.customSections.at(-1) === "name") readNames(functions, section);
    } else if (id !== Section.Start && id !== Section.Export) {
      kept.push(bytes.subarray(offset, from.at));
    }
  }
  module.bare = Buffer.concat([...kept, ...labels(functions)]);
  return module;
}

export function findExport(module: Module, name: string, kind: ExportKind): number | undefined {
  return module.exports.find((entry) => entry.name === name && entry.kind === kind)?.index;
}
