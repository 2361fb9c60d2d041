import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync, unlinkSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { packagePath } from "../../tools/root.js";

/** `npm test` passes on this checkout's settings, which a user would not have. */
const OURS = /^(npm_(package|lifecycle|config_(legacy|omit|local_prefix))|NODE_TEST|GIT_)/i;
export const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !OURS.test(name)),
);

export async function run(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1 << 24 })).stdout;
}

export const npm = (cwd, ...args) =>
  env.npm_execpath
    ? run(cwd, process.execPath, env.npm_execpath, ...args)
    : run(cwd, "npm", ...args);

/** A repository of the checkout's sources. It has the compiled C too, which saves a minute. */
export async function copyCheckout(to) {
  const made = ["node_modules", "dist", ".git", ".catnap", "upstream"];
  const filter = (path) =>
    !made.includes(basename(path)) && !["build", ".cache"].includes(relative(packagePath(), path));
  cpSync(packagePath(), to, { recursive: true, filter });
  const cache = join(".cache", "firmware");
  mkdirSync(join(to, cache), { recursive: true });
  for (const name of readdirSync(packagePath(cache)).filter((one) => one.endsWith(".wasm")))
    cpSync(packagePath(cache, name), join(to, cache, name));
  const author = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
  await run(to, "git", "init", "--quiet");
  await run(to, "git", "add", "--all");
  await run(to, "git", "add", "--force", cache);
  await run(to, "git", ...author, "commit", "--quiet", "--no-gpg-sign", "--message", "Copy");
  return `git+${pathToFileURL(to).href}`;
}

/** Packs what `npm run prepare` has built here. npm 10 builds again all the same. */
export async function pack(checkout) {
  for (const built of ["dist", "host-c/wasm3/upstream"])
    cpSync(packagePath(built), join(checkout, built), { recursive: true });
  symlinkSync(packagePath("node_modules"), join(checkout, "node_modules"), "junction");
  const [{ filename }] = JSON.parse(await npm(checkout, "pack", "--json", "--ignore-scripts"));
  unlinkSync(join(checkout, "node_modules"));
  return join(checkout, filename);
}

export async function install(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await npm(folder, "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  return join(folder, "node_modules", "catnap-esp32");
}
