/** Every refusal about a role has a line, whichever command makes it. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { chooseContents } from "../../tools/embed/index.js";
import { build, check, InputError, simulate } from "../../tools/index.js";
import { startPlay } from "../../tools/play/index.js";
import { packagePath } from "../../tools/root.js";
import { refusalOf, save, source } from "./authoring.js";

const parts = save(
  `import { Output } from "catnap-esp32/assembly";\n\nexport const lamp = Output.named("lamp");`,
  "parts/lamp.ts",
);
const policy = save(source('import { lamp } from "./parts/lamp";', "lamp.on();"), "lamp.ts");
const DECLARED = { file: parts, line: 3 };

/** The pin is on line 4. */
function boardWith(name: string, kind: string): string {
  const pin = `"${name}": { "kind": "${kind}", "gpio": 2, "active": "high" }`;
  const text = `{ "format": 1, "name": "desk", "chip": "esp32c6",\n"policy": "lamp.ts",\n"pins": {\n${pin} } }`;
  return save(text, `${name}-${kind}.json`);
}

async function rejection(promise: Promise<unknown>): Promise<InputError> {
  const error = await promise.then(assert.fail, (thrown) => thrown);
  assert.ok(error instanceof InputError, error);
  return error;
}

const USES = {
  sim: (board: string) => simulate({ text: "1s end" }, { board }),
  check: (board: string) => check(policy, { board }),
  play: (board: string) => startPlay({ policy, board, port: 0 }),
  embed: (board: string) => chooseContents({ chip: "esp32c6", board, policy: "" }),
};

for (const [name, use] of Object.entries(USES)) {
  test(`${name} gives the line of a role that the board lacks, or has as another kind`, async () => {
    const misspelt = await rejection(use(boardWith("lamps", "output")));
    assert.deepEqual(misspelt.place, DECLARED);
    assert.match(misspelt.reason, /output "lamp", which desk does not have. Did you mean "lamps"/);

    const board = boardWith("lamp", "input");
    const otherKind = await rejection(use(board));
    assert.deepEqual(otherKind.place, DECLARED);
    assert.ok(otherKind.reason.endsWith(`It has the input "lamp", at ${board}:4.`));
  });
}

test("a check with no board gives the line of a role that no shipped board has", async () => {
  assert.deepEqual((await rejection(check(policy))).place, DECLARED);
});

test("a scenario's header is named too, and comes first if the policy is a shipped one", async () => {
  const own = save("board xiao-c6-pulser\npolicy ./lamp.ts\n1s end", "own.scenario");
  const { place, reason } = await rejection(simulate(own));
  assert.deepEqual([place, reason.endsWith(`(${own}:2)`)], [DECLARED, true]);

  const shipped = save("board xiao-c6-tower\npolicy sensor\n1s end", "shipped.scenario");
  const error = await rejection(simulate(shipped));
  assert.deepEqual(error.place, { file: shipped, line: 2 });
  const [, role, line] = /"(\w+)".*sensor\.ts:(\d+)\)$/.exec(error.reason)!;
  const lines = readFileSync(packagePath("assembly/policies/sensor.ts"), "utf8").split("\n");
  assert.ok(lines[Number(line) - 1].includes(`named("${role}")`));
});

test("an image has no lines, so its refusal has that of the board's pins", async () => {
  const image = save((await build(policy)).bytes, "lamp.catnap");
  const board = boardWith("light", "output");
  assert.deepEqual((await rejection(check(image, { board }))).place, { file: board, line: 3 });
});

test("a value with the name of an output is refused with that output's line", async () => {
  const top = 'import { Published } from "catnap-esp32/assembly"; Published.named("glow");';
  const board = boardWith("glow", "output");
  const { reason } = await rejection(
    simulate({ text: "1s end" }, { board, policy: save(source(top)) }),
  );
  assert.ok(reason.includes(`already a role of desk, at ${board}:4.`), reason);
});

test("the device's own refusal of a push gains the line", async () => {
  const scenario = save("board xiao-c6-tower\n1s push ./lamp.ts\n3s end", "push.scenario");
  const [{ message }] = (await simulate(scenario)).refusals;
  assert.ok(
    message.endsWith(`no role lamp. The output "lamp" is declared at ${parts}:3.`),
    message,
  );
});

test("the build refuses a ninth output at its line", async () => {
  const outputs = Array.from({ length: 9 }, (_, i) => `Output.named("out${i}");`);
  await build(save(source(outputs.slice(0, 8).join("\n"))));
  const file = save(source(outputs.join("\n")));
  const { place, reason } = await refusalOf(file);
  assert.deepEqual(place, { file, line: 10 });
  assert.match(reason, /"out8" is one output too many: a board has at most 8/);
});

test("a cached build has the same origin, with paths from wherever it is asked for", async (t) => {
  const file = save(readFileSync(policy, "utf8"), "again.ts");
  const first = await build(file);
  assert.deepEqual((await build(file)).origin, first.origin);

  const home = process.cwd();
  t.after(() => process.chdir(home));
  process.chdir(dirname(parts));
  const { origin } = await build(join("..", "again.ts"));
  assert.deepEqual(origin?.roles, [{ file: join("..", "parts", "lamp.ts"), line: 3 }]);
});
