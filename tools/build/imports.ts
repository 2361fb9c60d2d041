/** Which of the host's imports a finished module uses. */
import { type Import, IMPORTS } from "../abi/imports.js";
import { readModule } from "./wasm/module.js";

export function importsOf(module: Uint8Array): Import[] {
  const names = readModule(module).functions.map(({ imported }) => imported?.name);
  return IMPORTS.filter(({ name }) => names.includes(name));
}

/** The oldest import table that has them all, so that older firmware runs whatever it can. */
export function importsVersionOf(module: Uint8Array): number {
  return Math.max(1, ...importsOf(module).map(({ since }) => since));
}
