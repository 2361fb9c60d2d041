/** Clang, itself compiled to WebAssembly, on files in memory. It is loaded when first needed. */
import { existsSync, readFileSync } from "node:fs";
import type { Tree } from "@yowasp/clang";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";

const MANIFEST = packagePath("node_modules", "@yowasp", "clang", "package.json");

/** Only a checkout has it. */
export function hasCompiler(): boolean {
  return existsSync(MANIFEST);
}

export function compilerVersion(): string {
  return (JSON.parse(readFileSync(MANIFEST, "utf8")) as { version: string }).version;
}

function treeOf(files: Map<string, string | Uint8Array>): Tree {
  const root: Tree = {};
  for (const [path, content] of files) {
    const names = path.split("/");
    const folder = names.slice(0, -1).reduce((tree, name) => (tree[name] ??= {}) as Tree, root);
    folder[names[names.length - 1]] = content;
  }
  return root;
}

/** Returns the file that the command makes. */
export async function clang(
  args: string[],
  files: Map<string, string | Uint8Array>,
): Promise<Uint8Array> {
  const { commands, runLLVM, Exit } = await import("@yowasp/clang");
  // With no command it only loads itself, which it would otherwise report on stdout.
  await runLLVM(undefined, {}, { fetchProgress() {} });
  const decoder = new TextDecoder();
  let messages = "";
  const collect = (bytes: Uint8Array | null): void => {
    if (bytes) messages += decoder.decode(bytes, { stream: true });
  };
  try {
    const options = { stdout: collect, stderr: collect, decodeASCII: false };
    const tree = await commands.clang([...args, "-o", "output"], treeOf(files), options);
    return tree?.output as Uint8Array;
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
    throw new InputError(`the firmware does not build:\n${messages.trimEnd()}`);
  }
}
