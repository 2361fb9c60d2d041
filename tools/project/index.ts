/** Makes a policy project: the files under template/, and those that tie it to this package. */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";
import { fileError } from "../text/read.js";

const PACKAGE = "catnap-esp32";
const LINK = join("node_modules", PACKAGE);

/** What `npm install` would put in node_modules/.bin, so that the scripts run before it has. */
const LAUNCHERS = {
  catnap: `#!/bin/sh\nexec node "$(dirname "$0")/../${PACKAGE}/dist/cli/main.js" "$@"\n`,
  "catnap.cmd": `@node "%~dp0\\..\\${PACKAGE}\\dist\\cli\\main.js" %*\r\n`,
};

function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

function manifest(folder: string): string {
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .replace(/^-|-$/g, "");
  return json({
    name: name || "policy",
    private: true,
    type: "module",
    scripts: {
      build: "catnap build policy.ts",
      test: "catnap test",
      sim: "catnap sim .",
      check: "catnap check policy.ts --board board.json",
      play: "catnap play policy.ts --board board.json",
      push: "catnap push policy.ts --board board.json",
    },
    devDependencies: {
      [PACKAGE]: `file:${realpathSync(packagePath()).replaceAll("\\", "/")}`,
    },
  });
}

/** npm leaves dot files out of a package, and a manifest in template/ would confuse it. */
function projectFiles(folder: string): Record<string, string> {
  const copied = readdirSync(packagePath("template")).map((name) => [
    name,
    readFileSync(packagePath("template", name), "utf8"),
  ]);
  return {
    ...Object.fromEntries(copied),
    "package.json": manifest(folder),
    "tsconfig.json": json({
      extends: `${PACKAGE}/assembly/tsconfig.json`,
      include: ["**/*.ts"],
      files: [`node_modules/${PACKAGE}/dist/as-pect.d.ts`],
    }),
    ".gitignore": "node_modules\n*.catnap\n.catnap/\n",
    ".npmrc": `# ${PACKAGE} is linked as it is, already built.\nignore-scripts=true\n`,
  };
}

/** A link that leads nowhere is there too. */
function isThere(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function link(folder: string): void {
  if (isThere(join(folder, LINK))) return;
  const bin = join(folder, dirname(LINK), ".bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(realpathSync(packagePath()), join(folder, LINK), "junction");
  for (const [name, text] of Object.entries(LAUNCHERS)) {
    if (!isThere(join(bin, name)))
      writeFileSync(join(bin, name), text, { flag: "wx", mode: 0o755 });
  }
}

/** Returns the files' names. If any of them exists, it writes nothing. */
export function createProject(folder: string): string[] {
  if (folder === "") throw new InputError("the folder's name is empty.");
  const files = projectFiles(folder);
  try {
    if (existsSync(folder)) readdirSync(folder);
    const taken = Object.keys(files).filter((name) => isThere(join(folder, name)));
    if (taken.length > 0) {
      throw new InputError(
        `it already has ${taken.join(", ")}, so nothing was written. Choose another folder.`,
        { file: folder },
      );
    }
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(folder, name), text, { flag: "wx" });
    link(folder);
  } catch (error) {
    throw fileError(error, folder, "make the project");
  }
  return Object.keys(files);
}
