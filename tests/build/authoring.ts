/** Policies written on the spot, and what becomes of them. */
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import binaryen from "binaryen";
import { build, InputError, simulate } from "../../tools/index.js";
import { formatFailures } from "../../tools/report/text.js";
import { scratchFolder } from "../scratch.js";

const folder = scratchFolder();
let count = 0;

export function save(contents: string | Uint8Array, name = `policy${++count}.ts`): string {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, contents);
  return file;
}

const NAMES = "Event, EventKind, Kept, log, Output, Radio, seconds, Setting, State, Timer";

/** `top` is line 2, and `body` line 6. The body runs at the timer, once a second. */
export function source(top: string, body = ""): string {
  return `import { ${NAMES} } from "catnap-esp32/assembly";
${top}
const tick = Timer.create();
export function start(): void { tick.start(seconds(1)); }
export function onEvent(event: Event): void { if (!event.from(tick)) return;
${body}
start(); }
`;
}

export const ENTRIES = `(func (export "start") (param i32)) (func (export "onEvent") (param i32))`;

/** Each function calls the one before it eight times, so `$f20` never ends and has no loop. */
export const MULTIPLYING_CALLS = Array.from(
  { length: 21 },
  (_, i) => `(func $f${i} ${i > 0 ? `(call $f${i - 1})`.repeat(8) : ""})`,
).join("");

/** Not validated, so that it can be wrong. */
export function assemble(fields: string): Uint8Array {
  const module = binaryen.parseText(`(module ${fields})`);
  binaryen.setDebugInfo(true);
  const bytes = module.emitBinary();
  module.dispose();
  return bytes;
}

export function saveModule(fields: string | Uint8Array): string {
  return save(typeof fields === "string" ? assemble(fields) : fields, `module${++count}.wasm`);
}

export async function refusalOf(file: string): Promise<InputError> {
  const error = await build(file).then(
    () => assert.fail("it was built"),
    (thrown) => thrown,
  );
  assert.ok(error instanceof InputError, error);
  assert.doesNotMatch(error.message, /\n/);
  return error;
}

/** Runs it on the firmware, and holds it to the steps. */
export async function run(policy: string, steps: string) {
  const result = await simulate({ text: steps }, { policy, board: "xiao-c6-pulser" });
  assert.equal(result.failed, 0, formatFailures(result));
  return result;
}
