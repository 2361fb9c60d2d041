/**
 * Leaves tests out by never telling as-pect of them. Its own filter would still run their hooks,
 * and would count their groups as failed.
 */
import type { Calls } from "./firmware.js";

export type Keeps = (name: string, isGroup: boolean) => boolean;

export function filterTests(
  imports: WebAssembly.Imports,
  string: (address: number) => string,
  keeps: Keeps,
): void {
  const asPect = imports.__aspect as Record<string, (...args: number[]) => void> & Calls;
  for (const call of ["reportGroupTypeNode", "reportTestTypeNode", "reportNegatedTestNode"]) {
    const report = asPect[call];
    asPect[call] = (name: number, ...rest: number[]): void => {
      if (keeps(string(name), call === "reportGroupTypeNode")) report(name, ...rest);
    };
  }
}
