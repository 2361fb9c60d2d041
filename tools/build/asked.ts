import { resolve } from "node:path";
import { Sources } from "./sources.js";

/** What a build that fails asks for. The fix may be in a new import, or in one that is missing. */
export async function filesAskedFor(file: string): Promise<string[]> {
  if (!/\.ts$/i.test(file)) return [resolve(file)];
  const sources = new Sources(file);
  const { compilePolicy } = await import("./compile.js");
  await compilePolicy(sources).catch(() => undefined);
  return [...sources.read.keys()];
}
