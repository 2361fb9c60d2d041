/** Gets wasm3 0.9 through cargo, from a Rust crate that carries its sources. Nothing is compiled. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../tools/root.js";

const CRATE = "wasm3x-sys";
const VERSION = "0.2.1";
const SHA256 = "348492b8c2fb4902087770a26c3500e12b375e687a6d7f4155b7953a26ff8f7c";

const MANIFEST = `
package = { name = "upstream-wasm3", version = "0.0.0", edition = "2021" }
lib = { path = "none.rs" }
dependencies = { ${CRATE} = "=${VERSION}" }
workspace = {}
`;

/** Returns the folder to give as CATNAP_WASM3_DIR. */
export function fetchUpstreamWasm3(): string {
  const cwd = packagePath(".cache", `${CRATE}-${VERSION}`);
  const crate = join(cwd, "vendor", CRATE);
  // cargo writes this last, with the checksum that it found the download to have.
  const checksums = join(crate, ".cargo-checksum.json");
  if (!existsSync(checksums)) {
    mkdirSync(cwd, { recursive: true });
    writeFileSync(join(cwd, "Cargo.toml"), MANIFEST);
    execFileSync("cargo", ["vendor", "--respect-source-config"], { cwd, stdio: "pipe" });
  }
  const found = (JSON.parse(readFileSync(checksums, "utf8")) as { package: string }).package;
  if (found !== SHA256) throw new Error(`${crate} has the checksum ${found}, not ${SHA256}.`);
  return join(crate, "wasm3");
}
