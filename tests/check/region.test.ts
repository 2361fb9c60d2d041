import assert from "node:assert/strict";
import { test } from "node:test";
import { COUNTER_VALUES, Region } from "../../tools/check/region.js";

function updated(region: Region, ...words: number[]) {
  region.update(Int32Array.from(words));
  const { state, counts } = region;
  return { state: `${state.low} ${state.high}`, counts: `${counts.low} ${counts.high}` };
}

test("equal words get equal sums, whatever came between, and no others do", () => {
  const region = new Region();
  const values = [0, 1, 2, 3, 256, 65536, -1, -(2 ** 31)];
  const all = values.flatMap((a) => values.flatMap((b) => values.map((c) => [a, b, c])));
  const sums = all.map((words) => updated(region, ...words).state);
  for (const half of [0, 1])
    assert.equal(new Set(sums.map((sum) => sum.split(" ")[half])).size, all.length);
  assert.deepEqual(
    all.toReversed().map((words) => updated(region, ...words).state),
    sums.toReversed(),
  );
});

test("a word with many values counts only as zero or not, and its value is kept apart", () => {
  const region = new Region();
  for (let value = 1; value <= COUNTER_VALUES; value++) updated(region, 7, value);
  assert.equal(region.counters, 0);
  const [one, other, zero] = [100, 200, 0].map((value) => updated(region, 7, value));
  assert.equal(region.counters, 1);
  assert.equal(one.state, other.state);
  assert.notEqual(one.counts, other.counts);
  assert.notEqual(one.state, zero.state);
  assert.notEqual(one.state, updated(region, 8, 100).state);
});
