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
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { LIMITS } from "../abi/constants.js";
import { InputError } from "../errors.js";
import { packagePath } from "../root.js";
import { fileError } from "../text/read.js";

const PACKAGE = "catnap-esp32";
const COMPILER = "assemblyscript";
const TEMPLATE_NAME = "lamp";

function compilerFolder(): string {
  return dirname(createRequire(import.meta.url).resolve(`${COMPILER}/package.json`));
}

function naming(name: string): string {
  return `export const name = "${name}";`;
}

function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** The folder's name as far as npm, a policy's image and a scenario's words can all hold it. */
function projectName(folder: string): string {
  const name = basename(resolve(folder))
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .replace(/^-/, "")
    .slice(0, LIMITS.policyNameLength)
    .replace(/-$/, "");
  return name || TEMPLATE_NAME;
}

function manifest(name: string): string {
  const linkTo = (folder: string): string => `file:${realpathSync(folder).replaceAll("\\", "/")}`;
  return json({
    name,
    private: true,
    type: "module",
    scripts: {
      build: "catnap build policy.ts",
      test: "catnap test",
      sim: "catnap sim .",
      check: "catnap check policy.ts --board board.json",
      diagram: "catnap diagram policy.ts",
      play: "catnap play policy.ts --board board.json",
      push: "catnap push policy.ts --board board.json",
    },
    devDependencies: {
      [PACKAGE]: linkTo(packagePath()),
      // The transform in asconfig.json works fully only on catnap's own copy of the compiler.
      [COMPILER]: linkTo(compilerFolder()),
    },
  });
}

/** npm leaves dot files out of a package, and a manifest in template/ would confuse it. */
function projectFiles(folder: string): Record<string, string> {
  const name = projectName(folder);
  const copied = readdirSync(packagePath("template")).map((file) => [
    file,
    readFileSync(packagePath("template", file), "utf8").replace(
      naming(TEMPLATE_NAME),
      naming(name),
    ),
  ]);
  return {
    ...Object.fromEntries(copied),
    "package.json": manifest(name),
    "asconfig.json": json({ extends: `${PACKAGE}/asconfig.json` }),
    "tsconfig.json": json({
      extends: `${PACKAGE}/assembly/tsconfig.json`,
      include: ["**/*.ts"],
      files: [`node_modules/${PACKAGE}/dist/as-pect.d.ts`],
    }),
    ".gitignore": "node_modules\n*.catnap\n*.wasm\n*.wasm.map\n.catnap/\n",
    ".npmrc": `# ${PACKAGE} and its compiler are linked as they are, already built.\nignore-scripts=true\n`,
  };
}

/** A link that leads nowhere is there too. */
function isThere(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** Does what `npm install` would for one package and its command, so that both work before it has run. */
function link(
  project: string,
  name: string,
  target: string,
  command: string,
  script: string,
): void {
  const modules = join(project, "node_modules");
  if (isThere(join(modules, name))) return;
  mkdirSync(join(modules, ".bin"), { recursive: true });
  symlinkSync(realpathSync(target), join(modules, name), "junction");
  const path = `../${name}/${script}`;
  const launchers = {
    [command]: `#!/bin/sh\nexec node "$(dirname "$0")/${path}" "$@"\n`,
    [`${command}.cmd`]: `@node "%~dp0\\${path.replaceAll("/", "\\")}" %*\r\n`,
  };
  for (const [file, text] of Object.entries(launchers)) {
    const launcher = join(modules, ".bin", file);
    if (!isThere(launcher)) writeFileSync(launcher, text, { flag: "wx", mode: 0o755 });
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
    link(folder, PACKAGE, packagePath(), "catnap", "dist/cli/main.js");
    link(folder, COMPILER, compilerFolder(), "asc", "bin/asc.js");
  } catch (error) {
    throw fileError(error, folder, "make the project");
  }
  return Object.keys(files);
}
