/** Scripts that run in a browser. A checkout bundles them when asked; the package carries them ready. */
import { readFileSync } from "node:fs";
import { packagePath } from "./root.js";

/** Every entry point, from `tools/` and without its extension. */
export const BROWSER_ENTRIES = ["report/page/main"];

export function bundlePath(entry: string): string {
  return packagePath("dist", `${entry}.bundle.js`);
}

export async function browserScript(entry: string): Promise<string> {
  if (!import.meta.url.endsWith(".ts")) return readFileSync(bundlePath(entry), "utf8");
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    entryPoints: [packagePath("tools", `${entry}.ts`)],
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
    logLevel: "silent",
  });
  return outputFiles[0].text;
}
