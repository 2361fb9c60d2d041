/** Puts npm packages inside one of our compiled files, so that users need not install them. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { packagePath } from "../tools/root.js";

interface Manifest {
  name: string;
  version: string;
  license: string;
  dependencies: Record<string, string>;
}

function manifestIn(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest;
}

function notice(folder: string): string {
  const { name, version, license } = manifestIn(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8"));
  return [`${name} ${version}, under ${license}`, ...texts].join("\n\n");
}

/** Our own files and real dependencies stay imports. The licences go in a file beside it. */
export async function embedPackages(file: string): Promise<void> {
  const keepOwnFiles: Plugin = {
    name: "keep own files",
    setup: (bundler) =>
      bundler.onResolve({ filter: /^\./ }, ({ importer }) =>
        importer.includes("node_modules", packagePath().length) ? null : { external: true },
      ),
  };
  const { metafile } = await build({
    absWorkingDir: packagePath(),
    entryPoints: [file],
    outfile: file,
    allowOverwrite: true,
    bundle: true,
    platform: "node",
    format: "esm",
    preserveSymlinks: true,
    external: Object.keys(manifestIn(packagePath()).dependencies),
    plugins: [keepOwnFiles],
    metafile: true,
    logLevel: "error",
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
  );
  const notices = [...new Set(folders)].map((folder) => notice(packagePath(folder)));
  writeFileSync(`${file}.LICENSES.txt`, notices.join(`\n${"-".repeat(80)}\n`));
}
