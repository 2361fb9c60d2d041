import assert from "node:assert/strict";
import { test } from "node:test";
import { canLead, diagramInWords, joinArrows } from "../../tools/diagram/index.js";
import { End } from "../../tools/image/origin.js";
import { NESTED } from "./examples.js";

const ways = (previous: string, current: string) =>
  joinArrows(NESTED)
    .filter((arrow) => canLead(NESTED, arrow, previous, current))
    .map(({ from, to }) => `${from} ${to}`);

test("every arrow that can have been taken is found, and no other", () => {
  assert.deepEqual(ways(End.Start, "OFF"), ["(start) OFF"]);
  assert.deepEqual(ways("LIT", "OFF"), ["ON OFF", "(any state) OFF"]);
  assert.deepEqual(ways("LIT", "DIM"), ["LIT DIM", "(code) DIM"]);
  assert.deepEqual(ways("DIM", "LIT"), ["ON LIT", "DIM ON"]);
  assert.deepEqual(ways("OFF", "LIT"), []);
});

test("the words have each state, note and arrow", () => {
  const words = diagramInWords(NESTED);
  assert.equal(words.length, NESTED.states.length + 1 + NESTED.arrows.length);
  for (const line of ["LIT, in ON: entry / light", "From ON to OFF: held", "From (code) to DIM"])
    assert.ok(words.includes(line), line);
});
