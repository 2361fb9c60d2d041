import assert from "node:assert/strict";
import { test } from "node:test";
import Elk from "elkjs";
import fc from "fast-check";
import { joinArrows } from "../../tools/diagram/index.js";
import { layOut, type Rectangle } from "../../tools/diagram/layout.js";
import { type Diagram, End } from "../../tools/image/origin.js";
import { diagramFrom, NESTED, PULSER, SIXTEEN } from "./examples.js";

const elk = new Elk();
const draw = (diagram: Diagram) => layOut(diagram, elk, (text) => 7 * text.length);

const overlap = (a: Rectangle, b: Rectangle) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

const holds = (outer: Rectangle, { x, y, width = 0, height = 0 }, slack = 0.5) =>
  x >= outer.x - slack &&
  y >= outer.y - slack &&
  x + width <= outer.x + outer.width + slack &&
  y + height <= outer.y + outer.height + slack;

async function assertReadable(diagram: Diagram) {
  const { width, height, boxes, arrows } = await draw(diagram);
  const whole = { x: 0, y: 0, width, height };
  const box = (name?: string) => boxes.find((one) => one.name === name) ?? assert.fail(name);
  for (const { name, parent } of diagram.states) {
    assert.ok(holds(parent ? box(parent) : whole, box(name)), `${name} is in its parent`);
    assert.ok(holds(box(name), box(name).text), `${name} holds its text`);
  }
  assert.equal(arrows.length, joinArrows(diagram).length);
  for (const { from, to, points, label } of arrows) {
    assert.ok(holds(box(from), points[0]) && holds(box(to), points.at(-1)), `${from} to ${to}`);
    assert.ok(!label || holds(whole, label), `the label from ${from} to ${to} is in the picture`);
  }
  const solid = [
    ...boxes.map((one) => (one.kind === "parent" ? one.text : one)),
    ...arrows.flatMap(({ label }) => label ?? []),
  ];
  const lines = arrows.flatMap(({ points }) =>
    points.slice(1).map(({ x, y }, i) => ({
      x: Math.min(x, points[i].x),
      y: Math.min(y, points[i].y),
      width: Math.abs(x - points[i].x),
      height: Math.abs(y - points[i].y),
    })),
  );
  for (const { name, text } of boxes.filter((one) => one.name !== End.Start))
    assert.ok(!lines.some((line) => overlap(line, text)), `no arrow crosses the text of ${name}`);
  for (const [i, a] of solid.entries())
    for (const b of solid.slice(0, i)) assert.ok(!overlap(a, b), JSON.stringify([a, b]));
}

for (const [name, diagram] of Object.entries({ NESTED, PULSER, SIXTEEN }))
  test(`nothing overlaps in ${name}, and each arrow joins its ends`, () => assertReadable(diagram));

test("states with no arrows fill rows that fit a narrow window", async () => {
  const diagram = { ...SIXTEEN, arrows: [] };
  await assertReadable(diagram);
  assert.ok((await draw(diagram)).width < 420);
  assert.deepEqual((await draw(diagramFrom([], []))).boxes, []);
});

test("any statechart is laid out", () => {
  const text = fc.constantFrom("", "tap", "button held [isDark] / beep", "x".repeat(40));
  const index = fc.nat(99);
  const charts = fc
    .tuple(
      fc.array(fc.tuple(fc.option(index, { freq: 2 }), text), { minLength: 1, maxLength: 10 }),
      fc.array(fc.tuple(index, index, text)),
    )
    .map(([states, arrows]) => {
      const names = states.map((_, i) => `S${i}`);
      const from = [...names, End.Start, End.Any, End.Code];
      const to = [...names, End.DeepSleep];
      return diagramFrom(
        states.map(([parent, note], i) => [
          parent === null || i === 0 ? names[i] : `${names[parent % i]}/${names[i]}`,
          note,
        ]),
        arrows.map(([a, b, label]) => [from[a % from.length], to[b % to.length], label]),
      );
    });
  return fc.assert(fc.asyncProperty(charts, assertReadable), { numRuns: 15, seed: 1 });
});
