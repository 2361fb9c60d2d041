/** Runs an unoptimised policy in V8. It knows no statechart. */
import { IMPORT_MODULE } from "../abi/imports.js";
import { specDeclarations, SpecTables } from "./module.js";

export interface NativePolicy {
  memory: WebAssembly.Memory;
  start(cause: number): void;
  onEvent(event: number): void;
  transitions: { label: string; offsets: number[] }[];
}

export function instantiateNative(
  bytes: Uint8Array,
  imports: WebAssembly.Imports,
  _onTransition?: (index: number) => void,
): NativePolicy {
  const declared = specDeclarations(new SpecTables(), () =>
    Buffer.from((exports.memory as WebAssembly.Memory).buffer),
  );
  const { exports }: WebAssembly.Instance = new WebAssembly.Instance(
    new WebAssembly.Module(bytes as BufferSource),
    {
      ...imports,
      [IMPORT_MODULE]: { ...imports[IMPORT_MODULE], ...declared },
    },
  );
  (exports.declare as () => void)();
  return { ...exports, transitions: [] } as unknown as NativePolicy;
}
