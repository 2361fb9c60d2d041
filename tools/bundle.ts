/** Files for a browser. Run from source, they are bundled on the spot; the package carries them built. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packagePath } from "./root.js";

export type BundledFiles = Map<string, Uint8Array>;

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
    if (import.meta.url.endsWith(".ts")) return this.build();
    const names = Object.keys(this.entries);
    return new Map(names.map((name) => [name, readFileSync(join(this.built, name))]));
  }

  /** A step of the package's build. */
  async write(): Promise<void> {
    mkdirSync(this.built, { recursive: true });
    for (const [name, bytes] of await this.build()) writeFileSync(join(this.built, name), bytes);
  }

  private async build(): Promise<BundledFiles> {
    const { build } = await import("esbuild");
    const { outputFiles } = await build({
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
      logLevel: "silent",
    });
    return new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
  }
}
