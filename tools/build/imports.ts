/** Which of the host's imports a finished module uses. */
import { type Import, IMPORTS } from "../abi/imports.js";
import type { Module } from "./wasm/module.js";

export function importsOf(module: Module): Import[] {
  const names = module.functions.map(({ imported }) => imported?.name);
  return IMPORTS.filter(({ name }) => names.includes(name));
}

/** The oldest import table that has them all, so that older firmware runs whatever it can. */
export function importsVersionOf(module: Module): number {
  return Math.max(1, ...importsOf(module).map(({ since }) => since));
}
