import assert from "node:assert/strict";
import { test } from "node:test";
import { formatMermaid } from "../../tools/diagram/mermaid.js";
import { diagramFrom, NESTED } from "./examples.js";

const linesOf = (states: string[][], arrows: string[][] = []) =>
  formatMermaid(diagramFrom(states, arrows))
    .split("\n")
    .slice(1, -1)
    .map((line) => line.trim());

test("parents, notes, joined arrows and every kind of end", () => {
  assert.equal(
    formatMermaid(NESTED),
    `stateDiagram-v2
  state ON {
    LIT: LIT
    LIT: entry / light
    LIT: tapped [isDark] / beep → LIT
    DIM: DIM
    DIM: tapped → ON
    all_of_ON: (all of ON)
    all_of_ON: exit / dark
  }
  OFF: OFF
  OFF: refused → OFF
  OFF: tapped → OFF
  [*] --> LIT
  [*] --> OFF: fault<br>or brown-out
  LIT --> DIM: after 1m
  all_of_ON --> LIT: moved
  ON --> OFF: held
  OFF --> deep_sleep
  any_state --> OFF: emergency
  code --> DIM
  any_state: (any state)
  any_state: usb / report
  code: (code)
  deep_sleep: (deep sleep)
`,
  );
});

test("arrows end at a parent's edge only if they all lead in to the same state", () => {
  const states = [["P"], ["P/A"], ["P/B"], ["C"]];
  const arrowsOf = (...arrows: string[][]) =>
    linesOf(states, arrows).filter((line) => line.includes("-->"));
  assert.deepEqual(arrowsOf(["(start)", "B"], ["C", "B"], ["B", "A"], ["P", "C"]), [
    "[*] --> B",
    "[*] --> P",
    "C --> P",
    "B --> A",
    "P --> C",
  ]);
  assert.deepEqual(arrowsOf(["(start)", "A"], ["C", "B"]), ["[*] --> A", "C --> B"]);
  assert.deepEqual(arrowsOf(["C", "A"], ["B", "C"]), ["C --> A", "B --> C"]);
  assert.deepEqual(arrowsOf(["B", "C"]), ["B --> C"]);
});

test("a name that Mermaid would misread gets an id of its own", () => {
  for (const name of ["state", "Note", "end", "class", "default", "as", "root", "constructor"])
    assert.deepEqual(linesOf([[name]], [["(start)", name]]), [
      `${name}_: ${name}`,
      `[*] --> ${name}_`,
    ]);
  assert.deepEqual(linesOf([["direction"], ["TBD"]]), ["direction_: directio#110;", "TBD"]);
  assert.deepEqual(linesOf([["a-b"], ["a-b/a_b"], ["code"]], [["(code)", "a-b"]]), [
    'state "a-b" as a_b_ {',
    "a_b",
    "}",
    "code",
    "code_ --> a_b_",
    "code_: (code)",
  ]);
});

test("a label stays text", () => {
  for (const [label, written] of [
    ["key_a held [isDark] / dim(5%), 1.5s", "key_a held [isDark] / dim(5%), 1.5s"],
    ["a: b; #1", "a#58; b#59; #35;1"],
    ['<b>"&', '#60;b#62;"#38;'],
    ["%%{init}%%", "#37;%#123;init#125;#37;%"],
    ["one\r\nA --> B\u001b", "one A --#62; B"],
    ["*a* _b_ `c` [d](e)", "#42;a#42; #95;b#95; #96;c#96; [d]#40;e)"],
    ["- 1", "#45; 1"],
    ["direction LR", "directio#110; LR"],
  ])
    assert.deepEqual(linesOf([["A", label]], [["(start)", "A", label]]), [
      "A: A",
      `A: ${written}`,
      `[*] --> A: ${written}`,
    ]);
});

test("an arrow with no label is not lost among others between the same states", () => {
  const arrows = ["tap", "", "tap"].map((label) => ["A", "B", label]);
  assert.equal(linesOf([["A"], ["B"]], arrows).at(-1), "A --> B: tap<br>or otherwise");
});
