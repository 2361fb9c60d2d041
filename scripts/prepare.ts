/**
 * Builds everything that the package carries and git does not. npm runs this after `npm ci`, before
 * `npm pack`, and when it installs from a git URL. Standard output is npm's, so nothing goes there.
 */
import { execFile } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { generateAbi } from "../tools/abi/generate.js";
import { writeShippedImages } from "../tools/build/index.js";
import { writeFirmware } from "../tools/firmware/index.js";
import { DEFAULT_WASM3_FOLDER } from "../tools/firmware/wasm3.js";
import { PLAY_PAGE } from "../tools/play/bundle.js";
import { REPORT_PAGE } from "../tools/report/html.js";
import { packagePath } from "../tools/root.js";
import { embedPackages } from "./embed-packages.js";

/** wasm3's core. The npm package that has it also has bindings for WASI and React Native. */
const WASM3_FILES = /^(m3_(?!api_)\w+\.[ch]|wasm3\.h|wasm3_defs\.h)$/;

async function compileTools(): Promise<void> {
  // Types are checked by `npm run lint`.
  const tsc = packagePath("node_modules", "typescript", "bin", "tsc");
  const args = [tsc, "--project", "tsconfig.build.json", "--noCheck"];
  await promisify(execFile)(process.execPath, args, { cwd: packagePath() });
  chmodSync(packagePath("dist", "cli", "main.js"), 0o755);
  await Promise.all([REPORT_PAGE.write(), PLAY_PAGE.write(), carryAsPect()]);
}

/** Installed as a dependency, as-pect would bring a second, older compiler and use that one. */
async function carryAsPect(): Promise<void> {
  await embedPackages(packagePath("dist", "spec", "as-pect.js"));
  const types = packagePath("node_modules", "@as-pect", "assembly", "types", "as-pect.d.ts");
  copyFileSync(types, packagePath("dist", "as-pect.d.ts"));
}

function copyWasm3(): void {
  const from = DEFAULT_WASM3_FOLDER;
  const to = packagePath("host-c", "wasm3", "upstream");
  rmSync(to, { recursive: true, force: true });
  mkdirSync(to);
  for (const name of readdirSync(from).filter((file) => WASM3_FILES.test(file))) {
    copyFileSync(join(from, name), join(to, name));
  }
  copyFileSync(packagePath("host-c", "wasm3", "LICENSE.wasm3"), join(to, "LICENSE"));
}

/** The compiler cannot import a package from inside it. asconfig.json sends it to this link. */
function linkSdk(): void {
  const folder = packagePath(".cache", "packages", "catnap-esp32");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  symlinkSync(packagePath("assembly"), join(folder, "assembly"), "junction");
}

generateAbi();
linkSdk();
copyWasm3();
console.error("catnap: building the tools and the simulator's firmware (a minute, the first time)");
rmSync(packagePath("dist"), { recursive: true, force: true });
await Promise.all([compileTools(), writeFirmware(), writeShippedImages()]);
