import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { loadBoard, shippedBoards } from "../../tools/board/load.js";
import { packagePath } from "../../tools/root.js";

const sections = readFileSync(packagePath("docs", "bring-up.md"), "utf8").split(/^## /m);

/** "name gpio" for each pin in a table of roles. */
function listed(section) {
  const rows = [...section.matchAll(/^\| `(\w+)`[^|]*\| ([\d, ]+)\|/gm)];
  return rows.flatMap(([, name, pins]) => pins.split(",").map((pin) => `${name} ${Number(pin)}`));
}

for (const board of shippedBoards().map(loadBoard)) {
  if (board.policy === "tower") continue;
  test(`the bring-up page wires ${board.name} as its board file does`, () => {
    const section = sections.find((text) => text.split("\n")[0].includes(board.name));
    // The pixels of a chain share the first one's pin.
    const roles = board.roles.filter(
      (role, i) => board.roles.findIndex(({ gpio }) => gpio === role.gpio) === i,
    );
    const wired = roles.map(({ name, gpio }) => `${name} ${gpio}`);
    assert.deepEqual(listed(section).sort(), wired.sort());
  });
}
