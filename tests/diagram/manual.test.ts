// Each state diagram in the manual is what `catnap diagram` prints.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { diagram } from "../../tools/index.js";
import { packagePath } from "../../tools/root.js";
import { isPath } from "../../tools/text/paths.js";

/** The tutorial's policy is a code block, which tests/project/manual.test.ts builds and draws. */
const TUTORIAL_POLICY = "policy.ts";
const BLOCK = /(?:^<!-- catnap diagram (.+) -->\n+)?^```mermaid\n([^]*?)^```/gm;

const pages = readdirSync(packagePath("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const blocks = ["README.md", ...pages].flatMap((page) =>
  [...readFileSync(packagePath(page), "utf8").matchAll(BLOCK)]
    .map(([, policy, text]) => ({ page, policy, text }))
    .filter(({ policy, text }) => policy !== undefined || /^\s*stateDiagram/m.test(text)),
);

test("the manual has state diagrams, and each names its policy", () => {
  assert.ok(blocks.some(({ policy }) => policy === "pulser"));
  for (const { page, policy } of blocks)
    assert.ok(policy, `a diagram in ${page} needs <!-- catnap diagram POLICY --> before it`);
});

for (const { page, policy, text } of blocks) {
  if (policy === undefined || policy === TUTORIAL_POLICY) continue;
  test(`${page} has what \`catnap diagram ${policy}\` prints`, async () => {
    assert.equal(text, await diagram(isPath(policy) ? packagePath(policy) : policy));
  });
}
