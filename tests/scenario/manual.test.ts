import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parseBoard } from "../../tools/board/load.js";
import { simulate } from "../../tools/index.js";
import { packagePath } from "../../tools/root.js";
import { verbs } from "../../tools/scenario/commands.js";

const page = (name) => readFileSync(packagePath("docs", name), "utf8");
const example = (name) => /```\w+\n([^]*?)```/.exec(page(name))[1];
const absent = (name, words) => words.filter((word) => !page(name).includes(`\`${word}`));

test("the manual's scenario passes, and the manual has every step and member of a result", async () => {
  const result = await simulate({ text: example("scenarios.md") });
  assert.deepEqual([result.expectations, result.failures], [4, []]);
  assert.deepEqual(absent("scenarios.md", verbs()), []);
  assert.deepEqual(absent("reports.md", Object.keys(result)), []);
});

test("the manual's board is valid, and the manual has every member of the schema", () => {
  assert.equal(parseBoard(example("boards.md"), "boards.md").roles.length, 3);
  const members = [];
  JSON.parse(readFileSync(packagePath("boards/schema/v1.json"), "utf8"), (key, value) => {
    if (key === "properties") members.push(...Object.keys(value));
    return value;
  });
  assert.deepEqual(
    absent(
      "boards.md",
      members.filter((name) => !/^(idle_|busy_|ma$|source$)/.test(name)),
    ),
    [],
  );
});
