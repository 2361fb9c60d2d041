import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkPolicy } from "../../tools/check/index.js";
import { simulate } from "../../tools/index.js";
import { packagePath } from "../../tools/root.js";
import { scratchFolder } from "../scratch.js";

export const PULSER = "xiao-c6-pulser";
export const KEYBOARD = "leaf-s3-keyboard";
export const SENSOR = "xiao-c6-sensor";

export type Edit = [from: string, to: string, file?: string];

const scratch = scratchFolder();

export function newFolder(): string {
  return mkdtempSync(join(scratch, "policy-"));
}

export function written(name: string, text: string | Uint8Array, folder = newFolder()): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** For a check by the built-in properties alone. */
export const NO_PROPERTIES = written("none.check", "");

export function fixture(name: string): string {
  return packagePath("tests", "check", "policies", name);
}

/** A copy of a shipped policy, without its .check file, that may use anything in the SDK. */
export function edited(name: string, ...edits: Edit[]): string {
  const folder = newFolder();
  const filter = (path: string) => !path.endsWith(".check");
  cpSync(packagePath("assembly", "policies"), folder, { recursive: true, filter });
  for (const [from, to, file = `${name}.ts`] of edits) {
    const source = readFileSync(join(folder, file), "utf8");
    assert.ok(source.includes(from), `${file} no longer has: ${from}`);
    written(file, source.replace(from, to), folder);
  }
  const source = readFileSync(join(folder, `${name}.ts`), "utf8");
  return written("mine.ts", `import * as sdk from "catnap-esp32/assembly";\n${source}`, folder);
}

/** The check fails for that reason, and the simulator fails the scenario at its last line. */
export async function assertCaught(policy: string, options, property: string, events: number) {
  const { passed, failure } = await checkPolicy(policy, options);
  assert.ok(!passed && failure, "it passed");
  assert.deepEqual([failure.property, failure.events], [property, events], failure.scenario ?? "");
  assert.match(failure.message, /^[^\n]+\.$/);
  if (property === "reachable") return failure;
  const text = failure.scenario as string;
  const { failures } = await simulate({ text });
  assert.deepEqual(
    failures.map(({ line }) => line),
    [text.trimEnd().split("\n").length],
    text,
  );
  return failure;
}

export async function assertPasses(policy: string, options) {
  const result = await checkPolicy(policy, options);
  assert.ok(result.passed, result.failure?.scenario ?? result.failure?.message);
  return result;
}
