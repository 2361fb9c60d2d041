/**
 * Checks that the firmware's C points one way. A module is a .c file and its header. It depends on
 * another if it includes that one's header, or if it names a function that the other defines.
 */
import { posix } from "node:path";
import { findInclude, includesOf, type Sources } from "../../tools/firmware/sources.js";

const PUBLIC = "host-c/catnap/include";
const SHIM = "host-c/catnap/src";
const APPLICATIONS = [["host-c/link"], ["host-c/keyboard", "host-c/tower"], ["host-c/main"]];
/** These stand in for ESP-IDF and for generated code, so the firmware may call what they define. */
const STAND_INS = ["host-c/sim/src", "host-c/spec"];

/** From low to high. A folder may use itself and the rows before its own. */
const LAYERS = [
  ["host-c/sim/include"],
  ["host-c/wasm3", PUBLIC],
  [`${SHIM}/base`],
  [`${SHIM}/drivers`],
  [`${SHIM}/runtime`],
  [`${SHIM}/update`],
  [SHIM],
  ...APPLICATIONS,
  ...STAND_INS.map((folder) => [folder]),
];

interface Dependency {
  from: string;
  to: string;
  /** The function that is used. An include has none. */
  name?: string;
}

const moduleOf = (file: string) => file.replace(/\.[ch]$/, "");
const rankOf = (folder: string) => LAYERS.findIndex((row) => row.includes(folder));

/** Only the files directly in the shim's folder may use all of it, so a new folder needs a row. */
function folderOf(file: string) {
  const holds = (folder: string) =>
    folder === SHIM ? posix.dirname(file) === SHIM : file.startsWith(`${folder}/`);
  return LAYERS.flat().find(holds);
}

function withoutCommentsAndStrings(text: string) {
  return text.replace(/\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/g, " ");
}

/** clang-format starts a function in the first column, and puts its brace on a line of its own. */
const DEFINITION = /^(static )?\w[^(){};=#]*?\b(\w+)\([^{};]*\)\n\{/gm;
const PROTOTYPE = /^\w[^(){};=#]*\([^{};]*\);/gm;

function includes(sources: Sources): Dependency[] {
  return [...sources].flatMap(([from, text]) =>
    includesOf(text).flatMap((name) => {
      const to = findInclude(sources, from, name);
      return to === undefined ? [] : [{ from, to }];
    }),
  );
}

/** This finds what includes do not show: a call through catnap.h, or through an `extern`. */
function calls(sources: Sources): Dependency[] {
  const files = [...sources]
    .filter(([file]) => folderOf(file) !== PUBLIC)
    .map(([file, text]) => {
      const code = withoutCommentsAndStrings(text);
      const body = file.endsWith(".h") ? code.replace(PROTOTYPE, "") : code;
      const definitions = [...code.matchAll(DEFINITION)];
      const used = new Set(body.match(/(?<![.>])\b(catnap_\w+|\w+(?=\())/g));
      for (const [, , name] of definitions) used.delete(name);
      const shared = definitions.filter(([, isStatic]) => !isStatic).map(([, , name]) => name);
      return { file, used, shared: STAND_INS.includes(folderOf(file)) ? [] : shared };
    });
  return files.flatMap(({ file: from, used }) =>
    files.flatMap(({ file: to, shared }) =>
      shared.filter((name) => used.has(name)).map((name) => ({ from, to, name })),
    ),
  );
}

function describe({ from, to, name }: Dependency) {
  return name ? `${from} uses ${name} of ${to}` : `${from} includes ${to}`;
}

/** One circle for each dependency that leads back to a module on the way to it. */
function circles(dependencies: Dependency[]) {
  const found: string[] = [];
  const finished = new Set<string>();
  const visit = (module: string, path: Dependency[]) => {
    const start = path.findIndex(({ from }) => moduleOf(from) === module);
    if (start >= 0) return found.push(`a circle: ${path.slice(start).map(describe).join("; ")}`);
    if (finished.has(module)) return;
    const own = dependencies.filter(({ from }) => moduleOf(from) === module);
    for (const [next, step] of new Map(own.map((one) => [moduleOf(one.to), one]))) {
      visit(next, [...path, step]);
    }
    finished.add(module);
  };
  for (const { from } of dependencies) visit(moduleOf(from), []);
  return found;
}

/** Returns a sentence for each rule that is broken. */
export function checkDirection(sources: Sources): string[] {
  const unplaced = [...sources.keys()].filter((file) => folderOf(file) === undefined);
  if (unplaced.length > 0) return unplaced.map((file) => `${file} is in no layer`);

  const publicNames = new Set(
    [...sources]
      .filter(([file]) => folderOf(file) === PUBLIC)
      .flatMap(([, text]) => withoutCommentsAndStrings(text).match(/\w+/g) ?? []),
  );
  const dependencies = [...calls(sources), ...includes(sources)].filter(
    ({ from, to }) => moduleOf(from) !== moduleOf(to),
  );
  const problems = dependencies.flatMap((dependency) => {
    const [from, to] = [folderOf(dependency.from), folderOf(dependency.to)];
    if (from !== to && rankOf(to) >= rankOf(from)) {
      return [`${describe(dependency)}, which is not in a lower layer`];
    }
    const isPrivate = to.startsWith(SHIM) && !publicNames.has(dependency.name);
    const isApplication = APPLICATIONS.flat().includes(from);
    return isApplication && isPrivate ? [`${describe(dependency)}, which is not public`] : [];
  });
  return [...problems, ...circles(dependencies)];
}
