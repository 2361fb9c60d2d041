/**
 * Explains a trap. The built policy has no messages and no lines, so its calls are played again on
 * the spec's own module, which has both.
 */
import { IMPORT_MODULE, IMPORTS } from "../abi/imports.js";
import { specDeclarations, readString, type SpecExports, SpecTables } from "./module.js";
import type { Calls } from "./firmware.js";

/** A longer run is not explained, so that a spec that waits for weeks does not run out of memory. */
const MAX_ENTRIES = 1_000_000;

/** An import's result, a call into the policy, or a frame that arrived for it. */
type Entry = number | bigint | { argument?: number; frame?: Buffer };

/** What a policy has been given since it started. */
export class Recording {
  readonly entries: Entry[] = [];

  add(entry: Entry): void {
    if (this.entries.length < MAX_ENTRIES) this.entries.push(entry);
  }
}

/** Returns the error that the recorded calls end in, if they do. Its stack has the policy's frames. */
export function replay(
  module: WebAssembly.Module,
  tableIndexes: number[],
  { entries }: Recording,
): Error | undefined {
  const memory = (): Buffer => Buffer.from(exports.memory.buffer);
  let [next, frame]: [number, Buffer] = [0, Buffer.alloc(0)];
  const imports: Record<string, Calls> = {};
  // The tests' `describe` calls go nowhere.
  for (const { module: from, name } of WebAssembly.Module.imports(module))
    (imports[from] ??= {})[name] = (): number => 0;
  const host = (imports[IMPORT_MODULE] = specDeclarations(new SpecTables(), memory));
  for (const { name, result } of IMPORTS)
    host[name] = (): number => (result ? (entries[next++] as number) : 0);
  host.radio_read = (address: number, capacity: number): number => {
    frame.copy(memory(), address, 0, capacity);
    return entries[next++] as number;
  };
  (imports.env ??= {}).abort = (message: number): never => {
    throw new Error(readString(memory(), message) || "an assertion failed");
  };
  const exports = new WebAssembly.Instance(module, imports).exports as unknown as SpecExports;
  try {
    exports._start();
    for (let calls = 0; next < entries.length;) {
      const entry = entries[next++];
      // A result in this place means that the two modules have parted ways.
      if (typeof entry !== "object") return undefined;
      if (entry.frame) frame = entry.frame;
      else exports.table.get(tableIndexes[calls++ === 0 ? 0 : 1])(entry.argument);
    }
  } catch (error) {
    if (next === entries.length) return error as Error;
  }
  return undefined;
}
