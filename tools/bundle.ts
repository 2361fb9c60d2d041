/** Files for a browser. Run from source, they are bundled on the spot; the package carries them built. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packagePath } from "./root.js";

export type BundledFiles = Map<string, Uint8Array>;

interface Manifest {
  name: string;
  version: string;
  license: string;
  repository?: string | { url: string };
}

function notice(folder: string): string {
  const read = (file: string): string => readFileSync(packagePath(folder, file), "utf8");
  const { name, version, license, repository } = JSON.parse(read("package.json")) as Manifest;
  const url = typeof repository === "object" ? repository.url : repository;
  const source = url === undefined ? "" : `. Its source is at ${url}`;
  const texts = readdirSync(packagePath(folder)).filter((file) =>
    /^(licen[cs]e|notice)/i.test(file),
  );
  return [`${name} ${version}, under ${license}${source}`, ...texts.map(read)].join("\n\n");
}

/** The licences of the npm packages among esbuild's inputs, which are paths from our root. */
export function licencesOf(inputs: string[]): string {
  const folders = inputs.flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  return [...new Set(folders)]
    .sort()
    .map(notice)
    .join(`\n${"-".repeat(80)}\n`);
}

export class Bundle {
  private readonly built: string;

  /** `entries` gives each file's source by its name, as a path in that folder of `tools/`. */
  constructor(
    private readonly folder: string,
    private readonly entries: Record<string, string>,
  ) {
    this.built = packagePath("dist", folder, "public");
  }

  async load(): Promise<BundledFiles> {
    if (import.meta.url.endsWith(".ts")) return (await this.build()).files;
    const names = Object.keys(this.entries);
    return new Map(names.map((name) => [name, readFileSync(join(this.built, name))]));
  }

  /** A step of the package's build. */
  async write(): Promise<void> {
    mkdirSync(this.built, { recursive: true });
    const { files, inputs } = await this.build();
    for (const [name, bytes] of files) writeFileSync(join(this.built, name), bytes);
    writeFileSync(join(this.built, "LICENSES.txt"), licencesOf(inputs));
  }

  private async build(): Promise<{ files: BundledFiles; inputs: string[] }> {
    const { build } = await import("esbuild");
    const { outputFiles, metafile } = await build({
      absWorkingDir: packagePath(),
      entryPoints: Object.entries(this.entries).map(([name, source]) => ({
        in: packagePath("tools", this.folder, source),
        out: name.split(".")[0],
      })),
      loader: { ".html": "copy", ".svg": "copy" },
      outdir: this.built,
      bundle: true,
      minify: true,
      keepNames: true,
      format: "esm",
      target: "es2022",
      write: false,
      metafile: true,
      logLevel: "silent",
    });
    const files = new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
    return { files, inputs: Object.keys(metafile.inputs) };
  }
}
