/** The page's files. A package carries them built; run from source, they are built on the spot. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { packagePath } from "../root.js";

export type PageFiles = Map<string, Uint8Array>;

const ENTRIES = {
  "index.html": "page/index.html",
  "icon.svg": "page/icon.svg",
  "page.css": "page/page.css",
  "page.js": "page/main.ts",
  "worker.js": "worker/main.ts",
};

function builtPath(...name: string[]): string {
  return packagePath("dist", "play", "public", ...name);
}

async function bundle(): Promise<PageFiles> {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    entryPoints: Object.entries(ENTRIES).map(([name, source]) => ({
      in: packagePath("tools", "play", source),
      out: name.split(".")[0],
    })),
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: builtPath(),
    bundle: true,
    format: "esm",
    target: "es2022",
    write: false,
    logLevel: "silent",
  });
  return new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
}

/** A step of the package's build. */
export async function writePage(): Promise<void> {
  mkdirSync(builtPath(), { recursive: true });
  for (const [name, contents] of await bundle()) writeFileSync(builtPath(name), contents);
}

export async function loadPage(): Promise<PageFiles> {
  if (import.meta.url.endsWith(".ts")) return bundle();
  return new Map(Object.keys(ENTRIES).map((name) => [name, readFileSync(builtPath(name))]));
}
