// The build's stack bounds against wasm3 itself, compiled with no tail calls and with sanitizers.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadBoard } from "../../tools/board/load.js";
import { build, InputError } from "../../tools/index.js";
import { BOOT, Driven, embed } from "../c/driven.js";
import { buildNative } from "../c/native.js";
import { assemble, saveModule } from "./authoring.js";
import { randomProgram } from "./programs.js";

const TURNS = 30;
/** Once they run out every choice is the first, which ends the program. */
const CHOICES = fc.noBias(fc.array(fc.nat(), { minLength: 20, maxLength: 500, size: "max" }));
const board = loadBoard("xiao-c6-pulser");
const firmware = await buildNative(board.chip);

/** What the module logs as it was written, on Node's engine. */
function expectedLog(bytes: Uint8Array): string[] {
  const logged: string[] = [];
  const log = (_: number, __: number, value: number) => logged.push(`log policy: ${value}`);
  const catnap = { declare_timer: () => 0, timer_start() {}, kept_load: () => 0, log };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { catnap });
  for (let turn = 0; turn < TURNS; turn++) (exports.onEvent as (event: number) => void)(1);
  return logged;
}

test("random policies compute the same on wasm3, within the stacks that the build gave", async (t) => {
  const shares: number[] = [];
  const property = fc.asyncProperty(fc.noShrink(CHOICES), async (choices) => {
    const text = randomProgram((limit) => (choices.pop() ?? 0) % limit);
    const bytes = assemble(text);
    const image = await build(saveModule(bytes)).catch((error) => {
      if (!(error instanceof InputError && /limit is|room for/.test(error.reason))) throw error;
    });
    fc.pre(image !== undefined);

    const device = new Driven(firmware);
    const steps = ["log 1", `boot ${BOOT.powerOn}`, `wait ${(TURNS + 5) * 100_000}`];
    await device.do([...embed(board, image.bytes), ...steps]);
    const lines = await device.end();
    fc.pre(!lines.some((line) => line.includes("CONFIG_CATNAP_HEAP_BUDGET")));
    const logged = lines.filter((line) => /^log (policy|catnap: fault)/.test(line));
    assert.deepEqual(logged.slice(0, TURNS), expectedLog(bytes), text);

    const depth = Number(lines.at(-1)?.replace("depth ", ""));
    assert.ok(depth <= image.nativeDepth, `${depth} frames, bound ${image.nativeDepth}\n${text}`);
    shares.push(depth / image.nativeDepth);
  });
  const [seed, numRuns] = [process.env.CATNAP_SEED ?? 1, process.env.CATNAP_RUNS ?? 40].map(Number);
  await fc.assert(property, { seed, numRuns });
  t.diagnostic(`the deepest took ${Math.round(Math.max(...shares) * 100)}% of its bound`);
  assert.ok(Math.max(...shares) > 0.7, "no policy came near its bound, so little was shown");
});
