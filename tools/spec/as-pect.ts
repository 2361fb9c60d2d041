/**
 * The little of as-pect that we use. The package's build puts as-pect's code inside this file, so
 * no other may import it.
 */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { EmptyReporter, TestContext as AsPectContext } from "@as-pect/core";
import AsPectTransform from "@as-pect/transform";
import { instantiate as load } from "@assemblyscript/loader";

interface Reflected {
  negated: boolean;
  stringify(options: object): string;
}

export interface TestNode {
  name: string;
  /** 0 for a test, 1 for a group. */
  type: number;
  ran: boolean;
  pass: boolean;
  message: string | null;
  stackTrace: string | null;
  actual: Reflected | null;
  expected: Reflected | null;
  logs: Reflected[];
  parent: TestNode | null;
  children: TestNode[];
}

export interface TestContext {
  rootNode: TestNode;
  /** The group or the test that is running. */
  targetNode: TestNode;
  errors: { message: string; stackTrace: string }[];
  snapshots: { values: Map<string, string> };
  createImports(imports: WebAssembly.Imports): WebAssembly.Imports;
  run(instance: unknown): void;
}

/** The AssemblyScript file that defines `describe`, `it` and `expect`. Its package hides it. */
export function libraryFile(): string {
  const folders = createRequire(import.meta.url).resolve.paths("@as-pect/assembly") ?? [];
  const files = folders.map((folder) => join(folder, "@as-pect/assembly/assembly/index.ts"));
  const found = files.find(existsSync);
  if (!found) throw new Error("@as-pect/assembly is missing. Install catnap again.");
  return found;
}

export function newTransform(): unknown {
  return new AsPectTransform();
}

export function newContext(binary: Uint8Array): TestContext {
  return new AsPectContext({ binary, reporter: new EmptyReporter() }) as unknown as TestContext;
}

export function instantiate(
  binary: Uint8Array,
  imports: WebAssembly.Imports,
): Promise<{ exports: unknown }> {
  return load(binary, imports as Parameters<typeof load>[1]);
}
