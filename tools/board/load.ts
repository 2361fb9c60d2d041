/** Finds, reads and checks a board file. */
import { existsSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { InputError, quote, suggest } from "../errors.js";
import { packagePath } from "../root.js";
import { parseJson } from "../text/json.js";
import { isPath, relativeTo } from "../text/paths.js";
import { readText } from "../text/read.js";
import type { Board } from "./board.js";
import { CHIPS } from "../chips/index.js";
import { checkShape } from "./file.js";
import { buildRoles, type Refuse } from "./roles.js";
import { checkRoles } from "./rules.js";

export const MAX_BOARD_BYTES = 1 << 20;

export function shippedBoards(): string[] {
  const files = readdirSync(packagePath("boards")).filter((name) => name.endsWith(".json"));
  return files.map((name) => name.slice(0, -".json".length)).sort();
}

/** Returns the file of a shipped board's name, or the path that was given. */
export function boardFile(nameOrPath: string): string {
  const name = nameOrPath.toLowerCase();
  if (shippedBoards().includes(name)) return packagePath("boards", `${name}.json`);
  if (isPath(nameOrPath) || existsSync(nameOrPath)) return nameOrPath;
  throw new InputError(`there is no board ${quote(nameOrPath)}. ${suggest(name, shippedBoards())}`);
}

export function parseBoard(text: string, file: string): Board {
  const document = parseJson(text, file);
  const refuse: Refuse = (path, reason) => {
    throw new InputError(reason, document.place(path));
  };
  const shape = checkShape(document);
  const placed = buildRoles(shape, refuse);
  checkRoles(CHIPS[shape.chip], placed, refuse);
  return {
    name: shape.name,
    description: shape.description ?? "",
    chip: shape.chip,
    policy: relativeTo(resolve(file), shape.policy.trim()),
    tower: shape.tower ?? false,
    roles: placed.map(({ role }) => role),
    offInDeepSleep: shape.off_in_deep_sleep,
    batteryMah: shape.battery?.capacity_mah ?? null,
    currents: shape.currents ?? {},
    places: {
      policy: document.place(["policy"]),
      pins: document.place(["pins"]),
      roles: placed.map(({ role }) => document.place(["pins", role.name])),
      measured: Object.keys(shape.currents?.measured ?? {}).map((state) => [
        state,
        document.place(["currents", "measured", state]),
      ]),
    },
  };
}

export function loadBoard(nameOrPath: string): Board {
  const file = boardFile(nameOrPath);
  return parseBoard(readText(file, "board", MAX_BOARD_BYTES), file);
}
