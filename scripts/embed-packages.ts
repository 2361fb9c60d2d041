/** Puts npm packages inside one of our compiled files, so that users need not install them. */
import { readFileSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { licencesOf } from "../tools/bundle.js";
import { packagePath } from "../tools/root.js";

const { dependencies } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as {
  dependencies: Record<string, string>;
};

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
    external: Object.keys(dependencies),
    plugins: [keepOwnFiles],
    metafile: true,
    logLevel: "error",
  });
  writeFileSync(`${file}.LICENSES.txt`, licencesOf(Object.keys(metafile.inputs)));
}
