/** The system packages that `npm run test:system` and the benchmark need. Nothing else needs any. */
import { spawnSync } from "node:child_process";
import { readSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { isatty } from "node:tty";

/** Each package as Debian writes a dependency, and a program of it to look for, if it has one. */
export type Packages = Record<string, string | null>;

export const TEST_PACKAGES: Packages = {
  clang: "clang",
  "clang-format": "clang-format",
  "clang-tidy": "clang-tidy",
  "libclang-rt-dev": null,
  "libmbedtls-dev": null,
  "gcc-xtensa-lx106": "xtensa-lx106-elf-gcc",
  "picolibc-xtensa-lx106-elf": null,
  // Before 1.68 cargo clones the registry's whole index. Debian 12 calls its newer one cargo-web.
  "cargo (>= 1.68) | cargo-web": "cargo",
  chromium: process.env.CHROMIUM ?? "chromium",
  git: "git",
  socat: "socat",
  "sigrok-cli": "sigrok-cli",
};

// rustup installs cargo here, and only a login shell has the folder on its PATH.
process.env.PATH += delimiter + join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");

function hasProgram(program: string): boolean {
  return spawnSync(program, ["--version"], { stdio: "ignore" }).error === undefined;
}

function hasDebianPackage(name: string): boolean {
  const args = ["--show", "--showformat=${db:Status-Status}", name];
  return spawnSync("dpkg-query", args, { encoding: "utf8" }).stdout === "installed";
}

/** With no terminal there is nobody to ask, so the answer is no. */
function userAgrees(question: string): boolean {
  if (!isatty(0)) return false;
  process.stderr.write(`${question} [y/N] `);
  const answer = Buffer.alloc(80);
  return /^y(es)?$/i.test(answer.toString("utf8", 0, readSync(0, answer)).trim());
}

function installWithApt(names: string[]): boolean {
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && !userAgrees("Install them now, with sudo apt-get?")) return false;
  const aptGet = (...args: string[]): boolean => {
    const command = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args];
    const [program, ...rest] = isRoot ? command : ["sudo", ...command];
    return spawnSync(program, rest, { stdio: ["inherit", "ignore", "inherit"] }).status === 0;
  };
  // The lists that are there may do, so a failed update is not the end.
  aptGet("update");
  return aptGet("satisfy", "-y", "--no-install-recommends", ...names);
}

/** Installs what is missing: at once as root, and otherwise if the user agrees. Or else it exits. */
export function requirePackages(packages: Packages): void {
  const isDebian = hasProgram("apt-get");
  const missing = Object.entries(packages)
    .filter(([name, program]) =>
      program === null ? isDebian && !hasDebianPackage(name) : !hasProgram(program),
    )
    .map(([name]) => name);
  if (missing.length === 0) return;
  const list = missing.join(", ");
  console.error(`These Debian packages are missing: ${list}`);
  if (isDebian && installWithApt(missing)) return;
  console.error(
    isDebian
      ? `Run this, then try again:\n  sudo apt-get satisfy "${list}"`
      : "Install your system's equivalents, then try again.",
  );
  process.exit(1);
}
