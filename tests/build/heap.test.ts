/** The heap that the tools report, against what the firmware loads and refuses. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { loadPolicy, shippedPolicies } from "../../tools/build/index.js";
import { DEFAULT_HEAP_BUDGET, measureHeap, withExactHeap } from "../../tools/firmware/heap.js";
import { SECOND } from "../../tools/text/units.js";
import { kconfig } from "../c/limits.js";
import { boot, variant } from "../update/bench.js";
import { Project } from "../update/terminal.js";
import { save } from "./authoring.js";
import { heavyPolicy } from "./heavy.js";

const project = new Project();
const HEAVY = heavyPolicy(100);
const heavy = await loadPolicy(HEAVY);
const { heapBytes } = await measureHeap(heavy);
const REFUSAL = /needs more heap than CONFIG_CATNAP_HEAP_BUDGET=(\d+): (\d+)\+/;

test("the tools know the firmware's default budget, and the shipped policies fit it", async () => {
  assert.equal(DEFAULT_HEAP_BUDGET, kconfig("CONFIG_CATNAP_HEAP_BUDGET", "esp32c6").value);
  for (const name of shippedPolicies()) {
    assert.ok((await measureHeap(await loadPolicy(name))).heapBytes < DEFAULT_HEAP_BUDGET, name);
  }
});

test("the build reports the heap, and warns only when it is over the default budget", async () => {
  const light = await project.run("build", "tower");
  assert.match(light.stdout, /^ {2}heap +\d+ bytes, of a default budget of 32768$/m);
  assert.equal(light.stderr, "");

  const { status, stdout, stderr } = await project.run("build", HEAVY, "-o", "heavy.catnap");
  assert.ok(status === 0 && existsSync(project.path("heavy.catnap")));
  assert.match(stdout, new RegExp(`heap +${heapBytes} bytes`));
  assert.match(stderr, new RegExp(`warning: .*${heapBytes} bytes.*32768.*CATNAP_HEAP_BUDGET`));

  const json = JSON.parse((await project.run("build", "heavy.catnap", "--json")).stdout);
  assert.deepEqual([json.heap_bytes, json.heap_budget_bytes], [heapBytes, DEFAULT_HEAP_BUDGET]);
  assert.deepEqual(json.warnings, [stderr.replace("catnap: warning: ", "").trim()]);
});

test("sim and check give the whole need of a policy that the firmware refused", async () => {
  const scenario = save(
    `board xiao-c6-tower\n1s push "${HEAVY}"\n5s expect policy tower`,
    "a.scenario",
  );
  for (const args of [
    ["sim", scenario],
    ["check", HEAVY, "--board", "xiao-c6-tower"],
  ]) {
    const { stdout, stderr } = await project.run(...args);
    assert.match(stdout, REFUSAL);
    assert.match(stderr, new RegExp(`needs ${heapBytes} bytes of heap.*32768`));
  }
});

for (const board of ["xiao-c6-tower", "leaf-s3-tower"]) {
  test(`${board} takes a policy that needs its whole budget, and none that needs more`, async () => {
    const base = await loadPolicy(heavyPolicy(60));
    const spare = DEFAULT_HEAP_BUDGET - (await measureHeap(base)).heapBytes;
    const needing = (more: number) =>
      variant(base, "full", { valueStackBytes: base.valueStackBytes + spare + more });
    assert.equal((await measureHeap(needing(0))).heapBytes, DEFAULT_HEAP_BUDGET);
    const bench = await boot(board);
    assert.throws(() => bench.push(needing(1)), /HEAP_BUDGET=32768: 32769\+/);
    // The second time, two such policies are loaded at once.
    for (let push = 0; push < 2; push++) assert.equal(bench.push(needing(0)).policy, "full");
  });
}

test("a refusal gives the budget and a lower bound, in the log and as the last fault", async () => {
  const bench = await boot("xiao-c6-tower", { policy: heavy });
  bench.world.runFor(SECOND);
  const { lastFault } = bench.status();
  const [budget, atLeast] = (REFUSAL.exec(lastFault) ?? []).slice(1).map(Number);
  assert.ok(budget === DEFAULT_HEAP_BUDGET && budget < atLeast && atLeast <= heapBytes, lastFault);
  assert.ok(
    bench.log.includes(`a policy needs at least ${atLeast} bytes of heap; the budget is ${budget}`),
  );

  const exact = await withExactHeap(lastFault, heavy);
  assert.match(exact, new RegExp(`needs ${heapBytes} bytes, and the budget is 32768`));
  assert.equal(await withExactHeap("unknown import", heavy), "unknown import");
});
