// Runs one of the TypeScript files here, first installing the npm packages if they are absent or
// older than the lock file. With no file it only installs. It is JavaScript because tsx may be absent.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const json = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

function installed() {
  const { dependencies, devDependencies } = json("package.json");
  const locked = json("package-lock.json").packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every(
    (name) =>
      existsSync(join(root, "node_modules", name, "package.json")) &&
      json("node_modules", name, "package.json").version ===
        locked[`node_modules/${name}`]?.version,
  );
}

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const [script, ...rest] = process.argv.slice(2);
if (!installed()) {
  console.error("Installing the npm packages and building the simulator. This happens once.");
  // The tests begin with the build, so npm need not do it too.
  const build = script?.startsWith("test") ? ["--ignore-scripts"] : [];
  node(process.env.npm_execpath, "ci", "--include=dev", "--no-audit", "--no-fund", ...build);
}
if (script) node("--import", "tsx", join("scripts", script), ...rest);
